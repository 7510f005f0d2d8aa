#pragma once

#include <cmath>

#include "cones/cone.hpp"

namespace loxia::reduction {

/// A sum of terms that come and go. It is kept in twice the working precision, so that taking a
/// large term out again leaves no trace. Infinite terms, all of one sign, are counted, and so are
/// those too large for that, such as a bound of 1e30 that stands for infinity.
class RunningSum {
 public:
  /// `sign` is 1 to put the term in and -1 to take it out.
  void update(double term, int sign) {
    if (std::abs(term) > kLargestTerm) {
      infinite_ += sign;
      return;
    }
    term *= sign;
    const double sum = high_ + term;
    const double absorbed = sum - high_;
    low_ += (high_ - (sum - absorbed)) + (term - absorbed);
    high_ = sum;
  }
  int infinite_terms() const { return infinite_; }
  double value(double infinity) const { return infinite_ > 0 ? infinity : high_ + low_; }

 private:
  static constexpr double kLargestTerm = 1e18;

  double high_ = 0;
  double low_ = 0;
  int infinite_ = 0;
};

/// The range of a linear form over a box, kept up to date as coefficients and bounds change.
class Activity {
 public:
  void add(double coefficient, Interval bounds) { update(coefficient, bounds, 1); }
  void remove(double coefficient, Interval bounds) { update(coefficient, bounds, -1); }
  void change(double coefficient, Interval from, Interval to) {
    if (from.lower != to.lower) move(coefficient > 0, coefficient, from.lower, to.lower);
    if (from.upper != to.upper) move(coefficient < 0, coefficient, from.upper, to.upper);
  }

  Interval range() const { return {least_.value(-kInfinity), greatest_.value(kInfinity)}; }
  /// The range of the other terms.
  Interval range_without(double coefficient, Interval bounds) const {
    Activity rest = *this;
    rest.remove(coefficient, bounds);
    return rest.range();
  }
  /// How many terms are unbounded in the given direction.
  int unbounded_terms(int direction) const {
    return (direction > 0 ? greatest_ : least_).infinite_terms();
  }

 private:
  void update(double coefficient, Interval bounds, int sign) {
    least_.update(coefficient * (coefficient > 0 ? bounds.lower : bounds.upper), sign);
    greatest_.update(coefficient * (coefficient > 0 ? bounds.upper : bounds.lower), sign);
  }
  void move(bool in_least, double coefficient, double from, double to) {
    RunningSum& sum = in_least ? least_ : greatest_;
    sum.update(coefficient * from, -1);
    sum.update(coefficient * to, 1);
  }

  RunningSum least_;
  RunningSum greatest_;
};

}  // namespace loxia::reduction
