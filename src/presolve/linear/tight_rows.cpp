#include "presolve/elimination.hpp"
#include "presolve/reductions.hpp"

// If the cost does not mind a continuous column moving one way, and a single row blocks it, some
// optimal point has that row at its side. The row then defines the column.
namespace loxia::reduction {
namespace {

/// Work per nonzero for one pass.
constexpr std::int64_t kTightRowEffort = 100;

const Cell* only_blocker(const Workspace& workspace, const Column& column, int direction) {
  const Cell* blocker = nullptr;
  for (const Cell& cell : column.cells) {
    if (!workspace.blocks(cell.index, direction * cell.value)) continue;
    if (blocker != nullptr) return nullptr;
    blocker = &cell;
  }
  return blocker;
}

bool eliminate_through_blocker(Workspace& workspace, int j, int direction, int longest_row,
                               FillCheck& fill) {
  const Column& column = workspace.column(j);
  if (column.integer || column.cost * direction > 0) return false;
  const Cell* blocker = only_blocker(workspace, column, direction);
  if (blocker == nullptr) return false;
  const int i = blocker->index;
  const Line& row = workspace.line(i);
  if (!row.is_row() || row.is_equation() || row.size() > longest_row) return false;
  const Interval kept = unimplied_bounds(workspace, j);
  if (std::isfinite(end_towards(kept, direction))) return false;
  if (!is_free(kept) && row.size() > 2 && column.size() > 1) return false;
  const double side = end_towards(row.sides, direction * blocker->value);
  // Moving to a huge side for no gain would wipe out the other terms of the column's lines.
  if (column.cost == 0 && std::abs(side / blocker->value) > kLargestDerivedBound) return false;
  if (!is_safe_pivot(workspace, i, j, side) || !fill.passes(i, j)) return false;
  eliminate(workspace, i, j, side, kept);
  return true;
}

}  // namespace

int substitute_tight_rows(Workspace& workspace, const Stop& stop) {
  const std::int64_t limit = kTightRowEffort * workspace.nonzeros();
  FillCheck fill(workspace);
  int substituted = 0;
  // A column may be blocked both ways, and the shorter row is the better definition.
  for (const int longest_row : {2, workspace.column_count()}) {
    for (const int j : shortest_columns_first(workspace)) {
      if (fill.work() > limit || stop.reached()) break;
      substituted += int{eliminate_through_blocker(workspace, j, -1, longest_row, fill) ||
                         eliminate_through_blocker(workspace, j, 1, longest_row, fill)};
    }
  }
  return substituted;
}

}  // namespace loxia::reduction
