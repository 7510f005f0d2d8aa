#include "presolve/big_m.hpp"

namespace loxia::reduction {
namespace {

/// A coefficient must shrink by this share.
constexpr double kLeastShrinkage = 1e-3;
/// A coefficient that does not vanish stays at least this large.
constexpr double kSmallestShrunkCoefficient = 1e-6;

// The coefficient that takes the place of a, or a itself.
double shrunk(const Workspace& workspace, int row, int j, double a, Interval rest) {
  const Line& line = workspace.line(row);
  const int sense = line.sense();
  const double end = end_towards(workspace.column(j).bounds, sense * a);
  const double room = end_towards(line.sides, sense) - a * end;
  const double excess = sense * (end_towards(rest, sense) - room);
  // Where the rest stays short of the room, the row is at its tightest without the column.
  const bool vanishes = excess <= std::min(kChainError * std::abs(room), kNegligible);
  const double size = vanishes ? 0 : std::max(excess, kSmallestShrunkCoefficient);
  const bool shrinks = std::isfinite(excess) && size < (1 - kLeastShrinkage) * std::abs(a);
  return shrinks ? std::copysign(size, a) : a;
}

}  // namespace

bool shrink_coefficient(Workspace& workspace, int row, int j, Interval rest) {
  const double a = workspace.coefficient(row, j);
  const double smaller = shrunk(workspace, row, j, a, rest);
  if (smaller == a) return false;
  const int sense = workspace.line(row).sense();
  const double end = end_towards(workspace.column(j).bounds, sense * a);
  const double side = end_towards(workspace.line(row).sides, sense);
  const double room = add_constants(side, -a * end);
  workspace.add_noise(row, product_round_off(a, end) + sum_noise(side, -a * end) +
                               product_round_off(smaller, end) + sum_noise(room, smaller * end));
  workspace.set_coefficient(row, j, smaller);
  workspace.set_sides(row, up_to(add_constants(room, smaller * end), sense));
  return true;
}

int shrink_coefficients(Workspace& workspace, Propagator& implied) {
  int changed = adopt_bounds(workspace, implied);
  if (workspace.infeasible()) return changed;
  for (const int i : workspace.rows()) {
    if (workspace.line(i).sense() == 0) continue;
    Activity activity = implied.activity(i);
    bool row_changed = false;
    for (const Cell& cell : std::vector(workspace.line(i).cells)) {
      const Interval bounds = implied.bounds(cell.index);
      if (!workspace.column(cell.index).integer || bounds.is_constant()) continue;
      const Interval rest = activity.without(cell.value, bounds).outer_range();
      if (shrunk(workspace, i, cell.index, cell.value, rest) == cell.value) continue;
      shrink_coefficient(workspace, i, cell.index, rest);
      activity.remove(cell.value, bounds);
      if (const double a = workspace.coefficient(i, cell.index); a != 0) activity.add(a, bounds);
      row_changed = true;
      ++changed;
    }
    if (row_changed) implied.refresh(i);
  }
  return changed;
}

}  // namespace loxia::reduction
