#pragma once

#include <optional>
#include <vector>

#include "presolve/workspace.hpp"

namespace loxia::reduction {

/// A second-order or rotated cone with a constant head, read as the convex quadratic constraint
///
///   |terms|^2 <= 2 scale limit.
struct Squares {
  std::vector<Form> terms;
  double scale = 1;
  Form limit;
};

/// Whether cone c is of that kind.
bool bounds_squares(const Workspace& workspace, int c);
Squares as_squares(const Workspace& workspace, int c);
/// Adds the constraint, as a row if it has no terms. Long forms get columns of their own.
void add_squares(Workspace& workspace, Squares squares);

}  // namespace loxia::reduction
