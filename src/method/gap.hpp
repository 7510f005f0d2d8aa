#pragma once

#include <algorithm>
#include <cmath>

#include "loxia/options.hpp"
#include "support/tolerances.hpp"

namespace loxia {

inline double relative_gap(double objective, double bound) {
  return std::abs(objective - bound) / (std::abs(objective) + tolerance::kGapShift);
}

/// When a bound proves a point optimal. Values are those of the minimization.
struct GapRule {
  double relative = 0;
  double absolute = 0;

  explicit GapRule(const Options& options) : relative(options.rel_gap), absolute(options.abs_gap) {}

  /// How far a bound may lie below this objective.
  double allowance(double objective) const {
    const double size = std::abs(objective) + tolerance::kGapShift;
    return std::max({absolute, relative * size, kLeastRelative * size});
  }
  /// The least bound that closes the gap; infinite without a point.
  double cutoff(double objective) const {
    return objective == kInfinity ? kInfinity : objective - kMargin * allowance(objective);
  }
  bool closed(double objective, double bound) const {
    return objective < kInfinity && objective - bound <= allowance(objective);
  }

 private:
  /// A zero gap means as close as conic solves in floating point get.
  static constexpr double kLeastRelative = 1e-9;
  /// Keeps round-off from reopening a gap that a cutoff closed.
  static constexpr double kMargin = 0.999;
};

}  // namespace loxia
