#include "presolve/propagator.hpp"
#include "presolve/reductions.hpp"

namespace loxia::reduction {
namespace {

/// A row is traded for implied bounds only if it needs no more than this many of them.
constexpr int kMostBoundsForRow = 2;

// A row that the implied bounds make redundant can go once those are part of the problem.
bool trade_row_for_bounds(Workspace& workspace, const Propagator& implied, int i) {
  const Line& row = workspace.line(i);
  const int sense = row.sense();
  if (sense == 0) return false;
  // Implied bounds are rounded outwards, so they overshoot a side that they just reach.
  const double side = end_towards(row.sides, sense);
  const double excess = sense * (end_towards(implied.activity(i).range(), sense) - side);
  if (excess > std::min(kChainError * std::abs(side), kNegligible)) return false;
  std::vector<std::pair<int, Interval>> needed;
  for (const Cell& cell : row.cells) {
    const double direction = sense * cell.value;
    const double bound = end_towards(implied.bounds(cell.index), direction);
    if (bound == end_towards(workspace.column(cell.index).bounds, direction)) continue;
    needed.emplace_back(cell.index, up_to(bound, direction));
    if (needed.size() > kMostBoundsForRow) return false;
  }
  for (const auto& [j, bounds] : needed) workspace.tighten(j, bounds);
  workspace.remove_line(i);
  return true;
}

}  // namespace

int propagate_bounds(Workspace& workspace, const Stop& stop) {
  const Propagator implied(workspace, stop);
  int changed = adopt_bounds(workspace, implied);
  if (workspace.infeasible()) return changed;
  for (const int i : Polled(workspace.rows(), stop))
    changed += int{trade_row_for_bounds(workspace, implied, i)};
  return changed;
}

}  // namespace loxia::reduction
