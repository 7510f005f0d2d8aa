#pragma once

#include <algorithm>
#include <cmath>

#include "cones/cone.hpp"
#include "loxia/check.hpp"
#include "support/last_digits.hpp"
#include "support/tolerances.hpp"

// The tolerances and the interval arithmetic that the reductions share.
namespace loxia::reduction {

/// A limit on round-off is for the worst case. The actual error is likely to be this share of it.
inline constexpr double kLikelyShare = 0.125;

/// The relative error of a number that a chain of reductions has led to.
inline constexpr double kChainError = 1e-13;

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

/// By how much a limit may be missed before presolve calls that infeasible. A constraint that
/// misses by less may be dropped, so the miss must be one that the final check forgives too, unless
/// the error of a derived bound can explain it.
inline double forgiven_miss(double limit) {
  return std::min(infeasibility_margin(limit),
                  std::max(kFeasibilityLimits.linear, kChainError * std::abs(limit)));
}

/// Whether `value` is so far above `limit` that value <= limit is proved false.
inline bool exceeds(double value, double limit) {
  return value > limit && (std::isinf(limit) || value - limit > forgiven_miss(limit));
}

inline bool is_crossed(Interval range) { return exceeds(range.lower, range.upper); }
inline bool is_free(Interval range) {
  return range.lower == -kInfinity && range.upper == kInfinity;
}
inline double width(Interval range) { return range.upper - range.lower; }
inline double magnitude(Interval range) { return std::max(-range.lower, range.upper); }

/// Whether the ends of a range differ by no more than round-off. [0, 1e-30] is no point.
inline bool is_point(Interval range) {
  return width(range) < kInfinity && width(range) <= tolerance::kCancellation * magnitude(range);
}

/// The value that such a range stands for: an end that is exact, or else its middle.
inline double point_value(Interval range) {
  if (is_exact(range.lower)) return range.lower;
  return is_exact(range.upper) ? range.upper : range.lower + width(range) / 2;
}

inline Interval widened(Interval range, double error) {
  return {range.lower - error, range.upper + error};
}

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
