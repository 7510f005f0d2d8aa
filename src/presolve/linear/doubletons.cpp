#include "presolve/elimination.hpp"
#include "presolve/reductions.hpp"

namespace loxia::reduction {
namespace {

/// The shorter column goes unless its coefficient is this many times smaller than the other.
constexpr double kDoubletonImbalance = 16;

bool is_better_pivot(const Workspace& workspace, const Cell& a, const Cell& b) {
  const Column& first = workspace.column(a.index);
  const Column& second = workspace.column(b.index);
  if (first.integer != second.integer) return second.integer;
  const double ratio = std::abs(a.value / b.value);
  if (std::max(ratio, 1 / ratio) > kDoubletonImbalance) return ratio > 1;
  if (first.is_binary() != second.is_binary()) return second.is_binary();
  return first.size() != second.size() ? first.size() < second.size() : a.index > b.index;
}

}  // namespace

int substitute_doubletons(Workspace& workspace, const Stop& stop) {
  FillCheck fill(workspace);
  int substituted = 0;
  for (const int i : Polled(workspace.rows(), stop)) {
    const Line& row = workspace.line(i);
    if (row.size() != 2 || !row.is_equation()) continue;
    Cell order[] = {row.cells[0], row.cells[1]};
    if (!is_better_pivot(workspace, order[0], order[1])) std::swap(order[0], order[1]);
    const double side = row.sides.lower;
    for (const Cell& pivot : order) {
      if (!is_safe_pivot(workspace, i, pivot.index, side) || !fill.passes(i, pivot.index)) continue;
      eliminate(workspace, i, pivot.index, side, workspace.column(pivot.index).bounds);
      ++substituted;
      break;
    }
  }
  return substituted;
}

}  // namespace loxia::reduction
