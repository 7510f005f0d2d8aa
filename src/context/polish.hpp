#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "model/problem.hpp"
#include "support/stop.hpp"

namespace loxia {

/// Moves the continuous columns of a nearly feasible point until its equations hold to round-off
/// and it is strictly inside its other constraints, where they leave room.
///
/// A solver reaches about eight digits, and a row with terms near 1e9 needs fifteen to pass an
/// absolute limit. So, as in iterative refinement, each step solves only for the shortest
/// correction, magnified to size one, and gains further digits. Over so short a move a cone is
/// nearly flat, and its tangent planes stand in for it.
class Polish {
 public:
  /// Only the first `cone_count` cones are looked at. The problem's values should be near one.
  Polish(const Problem& problem, int cone_count)
      : problem_(problem), cone_count_(cone_count), sum_(problem.column_count()) {}

  /// False if x stays as it is, because nothing can be corrected or no correction was found.
  bool step(std::span<double> x, const Stop& stop);
  /// The same for a problem without cones, by the simplex method. A few pivots mend a few rows, so
  /// it is much faster, but it gains no room.
  bool step_linearly(std::span<double> x, const Stop& stop);

 private:
  /// limits.lower <= a line <= limits.upper.
  struct LineLimits {
    Interval limits;
    bool is_curved = false;
  };

  double worst_violation(std::span<const double> x) const;
  void add_rows();
  void add_tangents(const ConeBlock& block, std::span<const double> x, double depth);
  Problem correction_problem(std::span<const double> x, double violation, double unit);

  const Problem& problem_;
  int cone_count_;
  SparseAccumulator sum_;
  std::vector<Interval> bounds_;  ///< With the conditions that the point triggers.
  SparseRows lines_;              ///< The rows, then the tangents of all steps so far.
  std::vector<LineLimits> limits_;
  std::vector<int> place_;  ///< Of each column in the correction problem, or -1.
};

}  // namespace loxia
