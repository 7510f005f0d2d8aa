#pragma once

#include <algorithm>
#include <cmath>

#include "cones/cone.hpp"
#include "loxia/check.hpp"
#include "support/tolerances.hpp"

// The tolerances and the interval arithmetic that the reductions share.
namespace loxia::reduction {

/// The relative error that a short computation leaves.
inline constexpr double kLastDigits = 2e-15;
/// How far a reduction may move a row or a member. Far below what the final check allows.
inline constexpr double kNegligible = 1e-9;
/// A derived bound beyond this does more harm than good.
inline constexpr double kLargestDerivedBound = 1e9;
/// The most by which a fractional bound is relaxed before it is rounded.
inline constexpr double kLargestRoundingSlack = 1e-2;

inline double infeasibility_margin(double limit) {
  return tolerance::kInfeasibility * (1 + std::abs(limit));
}

/// The range with room for the error that a chain of propagations can build up.
inline Interval with_margins(Interval range) {
  return {range.lower - infeasibility_margin(range.lower),
          range.upper + infeasibility_margin(range.upper)};
}

/// Whether `value` is so far above `limit` that value <= limit is proved false. A smaller miss is
/// forgiven and its constraint dropped, so it must be one that the final check forgives too, unless
/// the error of a derived bound can explain it.
inline bool exceeds(double value, double limit) {
  if (!(value > limit)) return false;
  const double forgiven = std::max(kFeasibilityLimits.linear, kNegligible * std::abs(limit));
  return std::isinf(limit) || value - limit > std::min(infeasibility_margin(limit), forgiven);
}

inline bool is_crossed(Interval range) { return exceeds(range.lower, range.upper); }
inline bool is_free(Interval range) {
  return range.lower == -kInfinity && range.upper == kInfinity;
}
inline double width(Interval range) { return range.upper - range.lower; }
inline double magnitude(Interval range) { return std::max(-range.lower, range.upper); }

/// Whether the ends of a range differ by no more than round-off.
inline bool is_point(Interval range) { return width(range) < kLastDigits * (1 + magnitude(range)); }

/// The upper end for a positive direction, else the lower end.
inline double end_towards(Interval range, double direction) {
  return direction > 0 ? range.upper : range.lower;
}
/// The values that do not pass `end` in the given direction.
inline Interval up_to(double end, double direction) {
  return direction > 0 ? Interval{-kInfinity, end} : Interval{end, kInfinity};
}

inline Interval intersect(Interval a, Interval b) {
  return {std::max(a.lower, b.lower), std::min(a.upper, b.upper)};
}
inline Interval shifted(Interval range, double shift) {
  return {range.lower + shift, range.upper + shift};
}
/// `factor` is not zero.
inline Interval scaled(Interval range, double factor) {
  const double a = range.lower * factor;
  const double b = range.upper * factor;
  return factor > 0 ? Interval{a, b} : Interval{b, a};
}
inline Interval divided(Interval range, double divisor) {
  const double a = range.lower / divisor;
  const double b = range.upper / divisor;
  return divisor > 0 ? Interval{a, b} : Interval{b, a};
}

/// The integers of a range that may be off by `slack`.
inline Interval integers_within(Interval range, double slack) {
  // Adding zero turns -0 into 0.
  return {std::ceil(range.lower - slack) + 0.0, std::floor(range.upper + slack) + 0.0};
}

inline bool is_nearly_integer(double value) {
  return std::abs(value - std::round(value)) <=
         std::min(tolerance::kCancellation * std::abs(value), tolerance::kIntegrality);
}

}  // namespace loxia::reduction
