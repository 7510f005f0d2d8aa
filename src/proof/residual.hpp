#pragma once

#include <algorithm>
#include <cmath>

#include "cones/cone.hpp"
#include "support/tolerances.hpp"

namespace loxia {

/// What multipliers leave of one column's cost: d = cost - sum of multiplier times coefficient. A
/// proof must bound d x from below for every x that the column can take, and may assume no
/// magnitude for it.
struct Residual {
  double value = 0;
  double size = 0;  ///< The sum of the magnitudes of its terms.

  void subtract(double term) {
    value -= term;
    size += std::abs(term);
  }

  /// Whether it is zero for a column whose entries differ from these by round-off only.
  bool is_round_off() const { return std::abs(value) <= tolerance::kCancellation * size; }

  /// The end of the range at which d x is least.
  double worst_in(Interval range) const { return value > 0 ? range.lower : range.upper; }

  /// A lower bound on d x over the range. A residual that is only round-off could make that minus
  /// infinity on an unbounded column, so it is charged at most |d * at|. `at` is any value of the
  /// column, best that of the solution.
  double least_over(Interval range, double at) const {
    if (value == 0) return 0;
    const double at_end = value * worst_in(range);
    return is_round_off() ? std::max(at_end, -std::abs(value * at)) : at_end;
  }
};

}  // namespace loxia
