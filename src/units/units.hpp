#pragma once

#include <span>
#include <vector>

#include "model/problem.hpp"
#include "units/magnitudes.hpp"

namespace loxia {

/// The units that a problem is solved in, each as an exponent of two, so that scaling is exact. A
/// column is origin + 2^exponent times its scaled value; integer columns are only shifted.
struct Units {
  std::vector<double> origin;
  std::vector<int> columns;
  std::vector<std::vector<int>> cones;  ///< See `Cone::member_scale`.
  int objective = 0;
  bool scales_rows = true;   ///< Whether rows get units too, which follow from the columns'.
  bool is_guessed = false;   ///< The data lie far from one, so no units are known to suit.
  bool is_close_up = false;  ///< They magnify the surroundings of a nearly feasible point.
  /// Each column's magnitude in these units, capped at one. When a constraint is compared with its
  /// terms, a share of this floor is added to the column's value, so that a term at zero still gets
  /// some tolerance.
  std::vector<double> floors;

  bool scales_alike(const Units& other) const {
    return origin == other.origin && columns == other.columns && cones == other.cones &&
           objective == other.objective && scales_rows == other.scales_rows;
  }
};

/// Whether the magnitudes are so far from one that tolerances made for values near one would fail.
bool needs_units(const Problem& problem, const Magnitudes& magnitudes);

/// Units that bring the magnitudes of a shifted problem near one. What is near already keeps its
/// unit, and unless the problem is `rescaled`, so do all columns and cones.
Units choose_units(const Problem& shifted, std::vector<double> origin, const Magnitudes& magnitudes,
                   bool rescaled);

/// A limit that excludes zero must not vanish under the tolerances, as a demand of 1e-9 would on a
/// column whose capacity gives it the magnitude 1. This lowers the magnitudes of the columns in
/// such a row or bound. Those that are `known` stay.
void keep_limits_visible(const Problem& problem, const Magnitudes& known, Magnitudes& magnitudes);

/// A shift to `origin` leaves round-off in the constants, and units that are too fine would magnify
/// it into a contradiction. This raises the shifted problem's magnitudes until that round-off stays
/// under the tolerances.
void keep_above_round_off(const Problem& unshifted, std::span<const double> origin,
                          Magnitudes& magnitudes);

/// Lowers to one the magnitudes of columns that must be zero. Nothing bounds their estimates, and a
/// huge unit would let a point pass that is far from zero there.
void keep_zeros_modest(std::span<const Interval> bounds, Magnitudes& magnitudes);

/// The exponent e such that a row over scaled columns is best divided by 2^e. `origin_terms` is the
/// sum of |coefficient * origin| over the row, whose round-off limits how fine the unit may be.
int row_exponent(SparseView row, std::span<const char> integer, double origin_terms);
/// The same for a row that keeps its unit unless the round-off of those terms forbids it.
int least_row_exponent(double origin_terms);

}  // namespace loxia
