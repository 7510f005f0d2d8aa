#include <algorithm>
#include "presolve/elimination.hpp"
#include "presolve/reductions.hpp"

namespace loxia::reduction {
namespace {

/// Work per nonzero for one pass.
constexpr std::int64_t kSubstitutionEffort = 200;
/// A column is tried in this many of its equations, shortest first.
constexpr int kEquationsTried = 3;

std::vector<int> shortest_equations(const Workspace& workspace, int j) {
  std::vector<int> equations;
  for (const Cell& cell : workspace.column(j).cells) {
    if (workspace.line(cell.index).is_equation()) equations.push_back(cell.index);
  }
  const auto end = equations.begin() + std::min<int>(kEquationsTried, equations.size());
  std::partial_sort(equations.begin(), end, equations.end(), [&](int a, int b) {
    return std::pair(workspace.line(a).size(), a) < std::pair(workspace.line(b).size(), b);
  });
  equations.erase(end, equations.end());
  return equations;
}

// Whether the column is in a cone and has a bound that depends on a binary, as in x <= u z. Such a
// column stays, so that fixing z fixes it. If it were substituted, fixing z would leave its
// definition squeezed between a row and the cone, in a relaxation without an interior.
bool is_switched_member(const Workspace& workspace, const Column& column) {
  const auto is_member = [&](const Cell& cell) { return !workspace.line(cell.index).is_row(); };
  const auto is_binary = [&](const Cell& cell) { return workspace.column(cell.index).is_binary(); };
  const auto is_switch = [&](const Cell& cell) {
    const Line& line = workspace.line(cell.index);
    return line.sense() != 0 && line.size() == 2 && std::ranges::any_of(line.cells, is_binary);
  };
  return !column.integer && !is_free(column.bounds) &&
         std::ranges::any_of(column.cells, is_member) &&
         std::ranges::any_of(column.cells, is_switch);
}

// With `slacks`, a continuous column of one row may go although its bounds must stay.
bool substitute_column(Workspace& workspace, int j, bool slacks, FillCheck& fill) {
  const Column& column = workspace.column(j);
  if (slacks && (column.size() != 1 || column.integer)) return false;
  const Interval kept = unimplied_bounds(workspace, j);
  if (!slacks && (!is_free(kept) || is_switched_member(workspace, column))) return false;
  for (const int i : shortest_equations(workspace, j)) {
    const double side = workspace.line(i).sides.lower;
    if (!is_safe_pivot(workspace, i, j, side) || !fill.passes(i, j)) continue;
    eliminate(workspace, i, j, side, kept);
    return true;
  }
  return false;
}

}  // namespace

int substitute_columns(Workspace& workspace, const Stop& stop) {
  const std::vector<int> columns = shortest_columns_first(workspace);
  int substituted = 0;
  for (const bool slacks : {false, true}) {
    const std::int64_t limit = kSubstitutionEffort * workspace.nonzeros();
    FillCheck fill(workspace);
    for (const int j : columns) {
      if (fill.work() > limit || stop.reached()) break;
      substituted += int{substitute_column(workspace, j, slacks, fill)};
    }
  }
  return substituted;
}

}  // namespace loxia::reduction
