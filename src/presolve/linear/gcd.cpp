#include "presolve/integer_row.hpp"
#include "presolve/reductions.hpp"

namespace loxia::reduction {

int divide_by_gcd(Workspace& workspace, const Stop& stop) {
  int changed = 0;
  for (const int i : Polled(workspace.rows(), stop)) {
    const std::optional<IntegerRow> rounded = as_integer_row(workspace, i);
    if (!rounded) continue;
    const Line& row = workspace.line(i);
    const auto is_doubtful = [&](const Cell& cell) {
      return workspace.is_round_off(i, cell.index, cell.value);
    };
    if (std::ranges::any_of(row.cells, is_doubtful)) continue;
    const Interval sides = divided(rounded->sides, rounded->scale);
    if (sides.lower > sides.upper) {
      // The nearest values that the row can take lie on either side of its range.
      if (row.is_missed_by({sides.lower, kInfinity}) &&
          row.is_missed_by({-kInfinity, sides.upper})) {
        workspace.declare_infeasible();
      }
      continue;
    }
    const double allowed = tolerance::kFeasibility + row.noise;
    if (sides.lower < row.sides.lower - allowed || sides.upper > row.sides.upper + allowed)
      continue;
    if (rounded->scale == 1 && sides.lower == row.sides.lower && sides.upper == row.sides.upper) {
      continue;
    }
    workspace.remove_line(i);
    workspace.add_row(rounded->form, rounded->sides);
    ++changed;
  }
  return changed;
}

}  // namespace loxia::reduction
