#include "presolve/propagator.hpp"
#include "presolve/reductions.hpp"

namespace loxia::reduction {
namespace {

// A side that is only the round-off of fixed terms is zero, so that the face rules see it.
Interval sides_without_noise(const Line& row) {
  const auto cleaned = [&](double side) {
    return std::abs(side) <= std::min(row.noise, kNegligible) ? 0 : side;
  };
  return {cleaned(row.sides.lower), cleaned(row.sides.upper)};
}

bool convert_singleton_row(Workspace& workspace, int i) {
  const Line& row = workspace.line(i);
  const Cell cell = row.cells[0];
  const Column& column = workspace.column(cell.index);
  if (row.is_missed_by(scaled(column.bounds, cell.value))) {
    workspace.declare_infeasible();
    return false;
  }
  Interval bounds = divided(sides_without_noise(row), cell.value);
  if (column.integer) {
    const Interval noisy{row.sides.lower - row.noise, row.sides.upper + row.noise};
    const bool changed =
        workspace.tighten(cell.index, implied_bounds(noisy, {0, 0}, cell.value, true));
    // The rounding gives the benefit of the doubt, which the row may not.
    const Interval range = row.activity.range();
    const double allowed = tolerance::kFeasibility + row.noise;
    if (range.lower < row.sides.lower - allowed || range.upper > row.sides.upper + allowed) {
      return changed;
    }
  } else {
    // A miss within the tolerance of the row can be a larger one in the bounds.
    bounds.lower = std::min(bounds.lower, column.bounds.upper);
    bounds.upper = std::max(bounds.upper, column.bounds.lower);
    workspace.tighten(cell.index, bounds);
  }
  workspace.remove_line(i);
  return true;
}

}  // namespace

int convert_singleton_rows(Workspace& workspace, const Stop& /*stop*/) {
  int converted = 0;
  for (const int i : workspace.rows()) {
    if (workspace.line(i).size() == 1) converted += int{convert_singleton_row(workspace, i)};
  }
  return converted;
}

}  // namespace loxia::reduction
