#include "presolve/reductions.hpp"

namespace loxia::reduction {
namespace {

// Whether the bounds are so close, relative to their size, that no line and no cost can tell them
// apart. [0, 1e-13] does not count: a cone can hold at 1e-13 and fail at zero.
bool bounds_have_met(const Column& column) {
  const double gap = width(column.bounds);
  if (!(gap <= kNegligible * std::abs(column.bounds.lower)) || std::isinf(gap)) return false;
  double largest = std::max(1.0, std::abs(column.cost));
  for (const Cell& cell : column.cells) largest = std::max(largest, std::abs(cell.value));
  return gap * largest <= kNegligible;
}

}  // namespace

int remove_fixed_columns(Workspace& workspace, const Stop& stop) {
  int fixed = 0;
  for (const int j : Polled(workspace.columns(), stop)) {
    const Column& column = workspace.column(j);
    if (!bounds_have_met(column)) continue;
    workspace.fix(j, point_value(column.bounds), width(column.bounds));
    ++fixed;
  }
  return fixed;
}

}  // namespace loxia::reduction
