#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include "presolve/numerics.hpp"

namespace loxia::reduction {

/// A sum of terms coefficient * bound that are added and removed, with a limit on its error. It is
/// kept in twice the working precision, so that removing a large term leaves next to no trace.
/// Infinite terms, which must all have one sign, are counted and not summed. So are huge ones, such
/// as those of a bound of 1e30 that stands for infinity.
class RunningSum {
 public:
  /// `sign` is 1 to put the term in and -1 to take it out.
  void update(double coefficient, double bound, int sign) {
    if (bound == 0) return;
    const double term = coefficient * bound;
    if (std::abs(term) > kLargestTerm) {
      infinite_ += sign;
      return;
    }
    const SplitSum high = split_sum(high_, sign * term);
    high_ = high.value;
    if (high.lost != 0) {
      const SplitSum low = split_sum(low_, high.lost);
      low_ = low.value;
      lost_ += std::abs(low.lost);
    }
    if (const double error = product_round_off(coefficient, bound); error != 0) {
      inexact_ += sign;
      drift_ = inexact_ == 0 ? 0 : drift_ + kUnit * (error_ + error);
      error_ = inexact_ == 0 ? 0 : error_ + sign * error;
    }
  }

  int infinite_terms() const { return infinite_; }
  double value(double infinity) const { return infinite_ > 0 ? infinity : high_ + low_; }
  /// The finite terms plus a constant that may cancel them.
  double plus(double constant) const { return (high_ + constant) + low_; }
  /// A limit on the error: the round-off of the present terms, and what removed ones have left
  /// behind.
  double error() const { return error_ + drift_ + lost_; }

  /// The sum plus a finite constant that is off by up to `noise`, rounded in the direction of the
  /// infinite terms. A result under `cancelled` is zero if round-off in its terms explains it.
  double outer(int direction, double constant, double noise, double cancelled) const {
    if (infinite_ > 0) return direction * kInfinity;
    const SplitSum high = split_sum(high_, constant);
    const SplitSum sum = split_sum(high.value, low_ + high.lost);
    noise += round_off(constant);
    // The trace of a term that has left explains nothing: what remains may be smaller still.
    const double explained = std::min(error_ - drift_ - lost_ + noise, cancelled);
    if (std::abs(sum.value) <= explained) return 0;
    const double margin = error() + noise;
    if (margin == 0 && sum.lost == 0) return sum.value;
    return sum.value + direction * (margin + 2 * kUnit * std::abs(sum.value));
  }

 private:
  static constexpr double kLargestTerm = 1e18;
  static constexpr double kUnit = std::numeric_limits<double>::epsilon();

  double high_ = 0;
  double low_ = 0;
  double lost_ = 0;   ///< What even the two parts could not hold.
  double error_ = 0;  ///< The round-off of the terms.
  double drift_ = 0;  ///< The round-off of `error_`, which is a running sum too.
  int inexact_ = 0;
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

  /// As computed.
  Interval range() const { return {least_.value(-kInfinity), greatest_.value(kInfinity)}; }

  /// With a constant that is off by up to `noise`, and rounded outwards. An end that has cancelled
  /// is zero.
  Interval outer_range(double constant = 0, double noise = 0) const {
    return {least_.outer(-1, constant, noise, kNegligible),
            greatest_.outer(1, constant, noise, kNegligible)};
  }

  /// The sum at the end of the range in this direction.
  const RunningSum& end(int direction) const { return direction > 0 ? greatest_ : least_; }

  /// That of the other terms.
  Activity without(double coefficient, Interval bounds) const {
    Activity rest = *this;
    rest.remove(coefficient, bounds);
    return rest;
  }

 private:
  void update(double coefficient, Interval bounds, int sign) {
    least_.update(coefficient, coefficient > 0 ? bounds.lower : bounds.upper, sign);
    greatest_.update(coefficient, coefficient > 0 ? bounds.upper : bounds.lower, sign);
  }

  void move(bool in_least, double coefficient, double from, double to) {
    RunningSum& sum = in_least ? least_ : greatest_;
    sum.update(coefficient, from, -1);
    sum.update(coefficient, to, 1);
  }

  RunningSum least_;
  RunningSum greatest_;
};

}  // namespace loxia::reduction
