#include "presolve/reductions.hpp"

namespace loxia::reduction {
namespace {

// Whether `excess` over a side is likely to be round-off, or else too small to matter to the row or
// to any of its columns.
bool is_negligible_excess(const Line& row, double excess) {
  if (excess <= std::min(kLikelyShare * row.noise, tolerance::kFeasibility)) return true;
  return excess <= kNegligible && excess <= kNegligible * row.smallest_coefficient();
}

// Such as 2e-16 x = -5e-17, or what fixings leave of a row with round-off in it.
bool is_all_round_off(const Workspace& workspace, int i) {
  const Line& row = workspace.line(i);
  return row.sides.lower <= kNegligible + row.noise &&
         row.sides.upper >= -kNegligible - row.noise &&
         std::ranges::all_of(row.cells, [&](const Cell& cell) {
           return workspace.is_round_off(i, cell.index, cell.value);
         });
}

// A forcing row: its side can be met only at the very end of its activity in this direction, so
// each column is fixed at a bound. The side must leave no more room than round-off. Any real room
// counts, however small: it may keep the head of a cone from zero.
bool force_columns(Workspace& workspace, int i, int direction) {
  const Line& row = workspace.line(i);
  const double side = end_towards(row.sides, -direction);
  const RunningSum& sum = row.activity.end(direction);
  if (sum.infinite_terms() > 0) return false;
  const double room = direction * sum.plus(-side);
  const double error = row.noise + round_off(side) + sum.error();
  if (room > error) return false;
  // The room may really be as large as `doubt`, which would let a column move by
  // doubt / |coefficient|. Nothing is fixed unless that is negligible for every column.
  const double doubt = std::max(room + kLikelyShare * error, 0.0);
  const auto is_hidden = [&](const Cell& cell) {
    const Column& column = workspace.column(cell.index);
    const double shown = column.integer ? kLargestRoundingSlack : kNegligible;
    return workspace.is_round_off(i, cell.index, cell.value) ||
           (!column.bounds.is_constant() && doubt > shown * std::abs(cell.value));
  };
  if (std::ranges::any_of(row.cells, is_hidden)) return false;
  const Form form = workspace.form(i);
  workspace.remove_line(i);
  for (const auto [j, value] : form.entries) {
    const Column& column = workspace.column(j);
    const double bound = end_towards(column.bounds, direction * value);
    const bool is_sharp = column.integer || column.bounds.is_constant();
    workspace.fix(j, bound, is_sharp ? 0 : doubt / std::abs(value));
  }
  return true;
}

bool check_row_activity(Workspace& workspace, int i) {
  const Line& row = workspace.line(i);
  const Interval range = row.activity.range();
  if (row.is_missed_by(row.activity.outer_range())) {
    workspace.declare_infeasible();
    return false;
  }
  if (is_all_round_off(workspace, i)) {
    workspace.remove_line(i);
    return true;
  }
  Interval sides = row.sides;
  bool dropped_side = false;
  for (const int direction : {-1, 1}) {
    const double side = end_towards(row.sides, direction);
    if (std::isinf(side)) continue;
    if (force_columns(workspace, i, -direction)) return true;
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

int check_row_activities(Workspace& workspace, const Stop& stop) {
  int changed = 0;
  for (const int i : Polled(workspace.rows(), stop))
    changed += int{check_row_activity(workspace, i)};
  return changed;
}

}  // namespace loxia::reduction
