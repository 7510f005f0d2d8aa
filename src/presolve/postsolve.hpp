#pragma once

#include <span>
#include <vector>

#include "linalg/sparse_rows.hpp"

namespace loxia {

/// Relates a presolved problem to the problem it came from. Default-constructed, it is the
/// identity.
class Postsolve {
 public:
  /// The original point for a point of the presolved problem; no worse, and feasible if that is.
  std::vector<double> restore(std::span<const double> x) const { return {x.begin(), x.end()}; }
  /// The original direction for an improving ray of the presolved problem.
  std::vector<double> restore_ray(std::span<const double> ray) const { return restore(ray); }

  /// The original column whose value this column holds unchanged, or -1. Presolve does not scale,
  /// shift or create integer columns, so each has one unless it merges parallel columns.
  int original_column(int column) const { return column; }

  /// Rewrites a linear form over the original columns as one over the presolved columns, and
  /// returns the constant to add. Only for a presolve without dual reductions.
  double reduce(std::vector<Entry>& /*form*/) const { return 0; }
};

}  // namespace loxia
