#pragma once

#include <algorithm>
#include <cmath>

#include "loxia/options.hpp"
#include "support/tolerances.hpp"

namespace loxia {

inline double relative_gap(double objective, double bound) {
  return std::abs(objective - bound) / (std::abs(objective) + tolerance::kGapShift);
}

/// A relative gap of zero means as close as conic solves in floating point get.
inline constexpr double kLeastRelativeGap = 1e-9;

/// The absolute gap in force, in the user's units: the larger of `abs_gap` and what the relative
/// gap allows at an objective of zero. If the objective's unit is under one, the latter and a
/// default `abs_gap` shrink with it; otherwise any point of a tiny objective would pass as optimal.
/// An `abs_gap` that the user has changed is taken as it is.
inline double absolute_gap(const Options& options, double objective_unit) {
  const double share = std::min(1.0, objective_unit);
  const double at_zero = std::max(options.rel_gap, kLeastRelativeGap) * tolerance::kGapShift;
  const bool is_default = options.abs_gap == Options().abs_gap;
  return std::max(is_default ? share * options.abs_gap : options.abs_gap, share * at_zero);
}

/// When a bound proves a point optimal. Values are those of the minimization.
struct GapRule {
  double relative = 0;
  double absolute = 0;

  explicit GapRule(const Options& options) : relative(options.rel_gap), absolute(options.abs_gap) {}

  /// How far a bound may lie below this objective.
  double allowance(double objective) const {
    return std::max(absolute, std::max(relative, kLeastRelativeGap) * std::abs(objective));
  }
  /// The least bound that closes the gap; infinite without a point.
  double cutoff(double objective) const {
    return objective == kInfinity ? kInfinity : objective - kMargin * allowance(objective);
  }
  bool closed(double objective, double bound) const {
    return objective < kInfinity && objective - bound <= allowance(objective);
  }

 private:
  /// Keeps round-off from reopening a gap that a cutoff closed.
  static constexpr double kMargin = 0.999;
};

}  // namespace loxia
