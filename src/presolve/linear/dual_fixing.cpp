#include "presolve/reductions.hpp"

namespace loxia::reduction {
namespace {

bool is_unblocked(const Workspace& workspace, const Column& column, int direction) {
  return column.cost * direction <= 0 &&
         std::none_of(column.cells.begin(), column.cells.end(), [&](const Cell& cell) {
           return workspace.blocks(cell.index, direction * cell.value);
         });
}

// A column that can go to infinity for free meets all its rows, whatever the others do.
bool remove_with_rows(Workspace& workspace, int j) {
  const Column column = workspace.column(j);
  const auto in_row = [&](const Cell& cell) { return workspace.line(cell.index).is_row(); };
  if (!std::all_of(column.cells.begin(), column.cells.end(), in_row)) return false;
  Postsolve::Choice choice{j, column.integer, {{{}, column.bounds}}};
  for (const Cell& cell : column.cells) {
    std::vector<Entry> others = (1 / cell.value * workspace.form(cell.index)).entries;
    std::erase_if(others, [&](const Entry& e) { return e.index == j; });
    choice.conditions.push_back(
        {std::move(others), divided(workspace.line(cell.index).sides, cell.value)});
    workspace.remove_line(cell.index);
  }
  workspace.leave_to_postsolve(std::move(choice));
  return true;
}

bool fix_if_unblocked(Workspace& workspace, int j) {
  const Column& column = workspace.column(j);
  if (column.cells.empty() && column.cost == 0) {
    workspace.fix(j, std::clamp(0.0, column.bounds.lower, column.bounds.upper));
    return true;
  }
  for (const int direction : {-1, 1}) {
    if (!is_unblocked(workspace, column, direction)) continue;
    const double bound = end_towards(column.bounds, direction);
    // Fixing at a huge bound for no gain would wipe out the other terms of its lines.
    if (std::isfinite(bound) && (column.cost != 0 || std::abs(bound) <= kLargestDerivedBound)) {
      workspace.fix(j, bound);
      return true;
    }
    // With a cost the problem is unbounded or infeasible, and the search must tell which.
    if (std::isinf(bound) && column.cost == 0 && remove_with_rows(workspace, j)) return true;
  }
  return false;
}

}  // namespace

int fix_unblocked_columns(Workspace& workspace, const Stop& stop) {
  int fixed = 0;
  for (const int j : Polled(workspace.columns(), stop))
    fixed += int{fix_if_unblocked(workspace, j)};
  return fixed;
}

}  // namespace loxia::reduction
