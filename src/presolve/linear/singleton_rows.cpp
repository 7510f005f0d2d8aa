#include "presolve/propagator.hpp"
#include "presolve/reductions.hpp"

namespace loxia::reduction {
namespace {

// The bounds of a continuous column. A side that is only the round-off of fixed terms is zero, so
// that the face rules see it. One that has lost digits moves outwards.
Interval bounds_from_sides(const Line& row, double coefficient) {
  const auto outer = [&](int direction) {
    const double side = end_towards(row.sides, direction);
    const double cancelled = kNegligible * std::min(1.0, std::abs(coefficient));
    if (std::abs(side) <= std::min(row.noise, cancelled)) return 0.0;
    const double error = kLikelyShare * row.noise;
    return error <= kLastDigits * std::abs(side) ? side : side + direction * error;
  };
  return divided({outer(-1), outer(1)}, coefficient);
}

bool convert_singleton_row(Workspace& workspace, int i) {
  const Line& row = workspace.line(i);
  const Cell cell = row.cells[0];
  const Column& column = workspace.column(cell.index);
  if (row.is_missed_by(row.activity.outer_range())) {
    workspace.declare_infeasible();
    return false;
  }
  if (workspace.is_round_off(i, cell.index, cell.value)) return false;
  if (column.integer) {
    const bool changed =
        workspace.tighten(cell.index, implied_bounds(row.sides, row.noise, {}, cell.value, true));
    // The integer bounds were rounded with some slack, and may admit a value that violates the row.
    // The row must then stay.
    const Interval range = row.activity.range();
    const double allowed = tolerance::kFeasibility + kLikelyShare * row.noise;
    if (range.lower < row.sides.lower - allowed || range.upper > row.sides.upper + allowed) {
      return changed;
    }
  } else {
    Interval bounds = bounds_from_sides(row, cell.value);
    // A miss within the tolerance of the row can be a larger one in the bounds.
    bounds.lower = std::min(bounds.lower, column.bounds.upper);
    bounds.upper = std::max(bounds.upper, column.bounds.lower);
    workspace.tighten(cell.index, bounds);
  }
  workspace.remove_line(i);
  return true;
}

}  // namespace

int convert_singleton_rows(Workspace& workspace, const Stop& stop) {
  int converted = 0;
  for (const int i : Polled(workspace.rows(), stop)) {
    if (workspace.line(i).size() == 1) converted += int{convert_singleton_row(workspace, i)};
  }
  return converted;
}

}  // namespace loxia::reduction
