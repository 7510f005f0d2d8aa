#include "presolve/proportional.hpp"
#include "presolve/reductions.hpp"

namespace loxia::reduction {

namespace {

// How far a row can be from a multiple of another within the bounds, beyond the last digits.
double largest_difference(const Workspace& workspace, SparseView row, double ratio,
                          SparseView other) {
  double difference = 0;
  for (int k = 0; k < row.size(); ++k) {
    const double miss = std::abs(row[k].value - ratio * other[k].value);
    if (miss <= kRoundOffShare * std::abs(row[k].value)) continue;
    // Along a column without bounds, rows that agree to twelve digits are meant to be parallel.
    const double reach = magnitude(workspace.column(row[k].index).bounds);
    if (reach < kInfinity) difference += miss * reach;
  }
  return difference;
}

}  // namespace

int merge_parallel_rows(Workspace& workspace, const Stop& stop) {
  const std::vector<int> rows = workspace.rows();
  SparseRows vectors;
  for (const int i : rows) vectors.add_row(workspace.form(i).entries);

  if (stop.reached()) return 0;
  int merged = 0;
  for (const std::vector<Multiple>& group : proportional_groups(vectors)) {
    const Multiple kept = largest_multiple(group);
    const int keeper = rows[kept.vector];
    for (const Multiple& other : group) {
      if (other.vector == kept.vector) continue;
      const Line& row = workspace.line(rows[other.vector]);
      const double ratio = other.ratio / kept.ratio;
      const Interval sides = workspace.line(keeper).sides;
      const double difference =
          largest_difference(workspace, vectors[other.vector], ratio, vectors[kept.vector]);
      // The keeper takes over the other's sides, and with them their error.
      const double noise = (row.noise + difference) / std::abs(ratio);
      if (noise > std::max(kNegligible, workspace.line(keeper).noise)) continue;
      if (row.is_missed_by(scaled(widened(sides, workspace.line(keeper).noise + noise), ratio))) {
        workspace.declare_infeasible();
        return merged;
      }
      const Interval wanted = divided(row.sides, ratio);
      Interval both{std::clamp(wanted.lower, sides.lower, sides.upper),
                    std::clamp(wanted.upper, sides.lower, sides.upper)};
      if (width(both) < kLastDigits * magnitude(both)) both.upper = both.lower;
      workspace.add_noise(keeper, std::max(0.0, noise - workspace.line(keeper).noise));
      workspace.set_sides(keeper, both);
      workspace.remove_line(rows[other.vector]);
      ++merged;
    }
  }
  return merged;
}

}  // namespace loxia::reduction
