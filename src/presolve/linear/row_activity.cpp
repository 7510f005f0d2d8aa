#include "presolve/reductions.hpp"

namespace loxia::reduction {
namespace {

// Whether `excess` over a side is too small to matter to the row or to any of its columns.
bool is_negligible_excess(const Line& row, double excess) {
  if (excess <= 0) return true;
  return excess <= kNegligible && excess <= kNegligible * row.smallest_coefficient();
}

// Whether the side leaves no more than round-off between itself and the end of the row's range in
// this direction. Any real room counts, however small: it may keep the head of a cone from zero.
bool is_forcing(const Workspace& workspace, const Line& row, int direction) {
  const double side = end_towards(row.sides, -direction);
  const double room = direction * (end_towards(row.activity.range(), direction) - side);
  if (!is_negligible_excess(row, room)) return false;
  double largest = 0;
  for (const Cell& cell : row.cells) {
    const double bound = end_towards(workspace.column(cell.index).bounds, direction * cell.value);
    largest = std::max(largest, std::abs(cell.value * bound));
  }
  return room <= row.noise + tolerance::kCancellation * largest;
}

// The row holds only with its sum at the very end of its range in this direction.
void force_columns(Workspace& workspace, int i, int direction) {
  const Form row = workspace.form(i);
  workspace.remove_line(i);
  for (const Entry& e : row.entries) {
    workspace.fix(e.index, end_towards(workspace.column(e.index).bounds, direction * e.value));
  }
}

bool check_row_activity(Workspace& workspace, int i) {
  const Line& row = workspace.line(i);
  const Interval range = row.activity.range();
  if (row.is_missed_by(range)) {
    workspace.declare_infeasible();
    return false;
  }
  Interval sides = row.sides;
  bool dropped_side = false;
  for (const int direction : {-1, 1}) {
    const double side = end_towards(row.sides, direction);
    if (std::isinf(side)) continue;
    if (is_forcing(workspace, row, -direction)) {
      force_columns(workspace, i, -direction);
      return true;
    }
    if (is_negligible_excess(row, direction * (end_towards(range, direction) - side))) {
      (direction > 0 ? sides.upper : sides.lower) = direction * kInfinity;
      dropped_side = true;
    }
  }
  if (is_free(sides) || row.cells.empty()) {
    workspace.remove_line(i);
    return true;
  }
  if (dropped_side) workspace.set_sides(i, sides);
  return dropped_side;
}

}  // namespace

int check_row_activities(Workspace& workspace, const Stop& /*stop*/) {
  int changed = 0;
  for (const int i : workspace.rows()) changed += int{check_row_activity(workspace, i)};
  return changed;
}

}  // namespace loxia::reduction
