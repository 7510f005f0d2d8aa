#pragma once

#include <cmath>

namespace loxia {

/// A sum of products that is as accurate as one in twice the precision: the error of each product
/// and of each addition is kept, and added at the end.
class ExactSum {
 public:
  explicit ExactSum(double start = 0) : sum_(start) {}

  void add_product(double a, double b) {
    if (a == 0 || b == 0) return;
    const double term = a * b;
    const double next = sum_ + term;
    errors_ += std::fma(a, b, -term) +
               (std::abs(sum_) >= std::abs(term) ? (sum_ - next) + term : (term - next) + sum_);
    sum_ = next;
  }

  double value() const { return std::isfinite(sum_) ? sum_ + errors_ : sum_; }

 private:
  double sum_;
  double errors_ = 0;
};

}  // namespace loxia
