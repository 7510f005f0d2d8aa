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
  bool scales_rows = true;   ///< Their units follow from those of the columns.
  bool is_guessed = false;   ///< The user's own were too far from one.
  bool is_close_up = false;  ///< They magnify the surroundings of a nearly feasible point.
  /// Each column's magnitude in these units, or one if that is less. A smaller value counts as
  /// this large when a constraint is compared with its terms.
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

/// Lowers the magnitudes of columns that would hide a limit which zero misses, such as a demand of
/// 1e-9 beside a capacity of 1. Those that are `known` stay.
void keep_limits_visible(const Problem& problem, const Magnitudes& known, Magnitudes& magnitudes);

/// Raises the magnitudes of a problem about `origin` to where the round-off of its constants stays
/// under the tolerances. Finer units would magnify that round-off into a contradiction.
void keep_above_round_off(const Problem& unshifted, std::span<const double> origin,
                          Magnitudes& magnitudes);

/// The exponent of the unit for a row over scaled columns, whose terms at the origin had this size.
int row_exponent(SparseView row, std::span<const char> integer, double origin_terms);
/// The same for a row that keeps its unit unless the round-off of those terms forbids it.
int least_row_exponent(double origin_terms);

}  // namespace loxia
