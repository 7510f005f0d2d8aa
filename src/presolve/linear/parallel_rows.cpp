#include "presolve/proportional.hpp"
#include "presolve/reductions.hpp"

namespace loxia::reduction {

int merge_parallel_rows(Workspace& workspace, const Stop& /*stop*/) {
  const std::vector<int> rows = workspace.rows();
  SparseRows vectors;
  for (const int i : rows) vectors.add_row(workspace.form(i).entries);

  int merged = 0;
  for (const std::vector<Multiple>& group : proportional_groups(vectors)) {
    const Multiple kept = largest_multiple(group);
    const int keeper = rows[kept.vector];
    for (const Multiple& other : group) {
      if (other.vector == kept.vector) continue;
      const Line& row = workspace.line(rows[other.vector]);
      const double ratio = other.ratio / kept.ratio;
      const Interval sides = workspace.line(keeper).sides;
      const double noise = workspace.line(keeper).noise;
      if (row.is_missed_by(scaled({sides.lower - noise, sides.upper + noise}, ratio))) {
        workspace.declare_infeasible();
        return merged;
      }
      const Interval wanted = divided(row.sides, ratio);
      Interval both{std::clamp(wanted.lower, sides.lower, sides.upper),
                    std::clamp(wanted.upper, sides.lower, sides.upper)};
      if (width(both) < kLastDigits * magnitude(both)) both.upper = both.lower;
      workspace.set_sides(keeper, both);
      workspace.remove_line(rows[other.vector]);
      ++merged;
    }
  }
  return merged;
}

}  // namespace loxia::reduction
