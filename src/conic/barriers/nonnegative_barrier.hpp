#pragma once

#include <algorithm>
#include <vector>

#include "conic/barriers/barrier.hpp"

namespace loxia::conic {

/// F(s) = -sum of log s_i, with P = diag(z / s).
class NonnegativeBarrier final : public Barrier {
 public:
  void resize(int size) { inverse_.resize(size); }
  int size() const override { return static_cast<int>(inverse_.size()); }
  int degree() const override { return size(); }
  void central_point(double* e) const override { std::fill_n(e, size(), 1.0); }

  bool scale(ConePair point) override {
    bool interior = true;
    for (int i = 0; i < size(); ++i) {
      inverse_[i] = 1 / point.s[i];
      interior &= point.s[i] > 0 && point.z[i] > 0;
    }
    return interior;
  }
  /// A diagonal entry of P.
  double weight(ConePair point, int i) const { return point.z[i] * inverse_[i]; }

  double step_length(ConePair point, ConePair direction, double limit) override {
    for (int i = 0; i < size(); ++i) {
      if (point.s[i] + limit * direction.s[i] < 0) limit = -point.s[i] / direction.s[i];
      if (point.z[i] + limit * direction.z[i] < 0) limit = -point.z[i] / direction.z[i];
    }
    return limit;
  }

  void corrector(ConePair point, ConePair direction, double target, double weight,
                 double* p) override {
    for (int i = 0; i < size(); ++i) {
      p[i] = (target - weight * direction.s[i] * direction.z[i]) * inverse_[i] - point.z[i];
    }
  }

 private:
  std::vector<double> inverse_;
};

}  // namespace loxia::conic
