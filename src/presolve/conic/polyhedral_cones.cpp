#include "presolve/cone_ranges.hpp"
#include "presolve/reductions.hpp"

namespace loxia::reduction {
namespace {

bool holds_on_box(const Cone& cone, std::span<const Interval> ranges, std::vector<double>& corner) {
  corner.clear();
  for (int k = 0; k < ranges.size(); ++k) {
    corner.push_back(hardest_value(cone, k, ranges[k]));
    if (!std::isfinite(corner.back())) return false;
  }
  return contains(cone, corner);
}

// A constant cone that is violated within the tolerance goes: the final check has the last word.
void remove_constant_cone(Workspace& workspace, int c, std::span<const Interval> ranges) {
  std::vector<double> y;
  double largest = 0;
  double noise = 0;
  for (const Interval range : ranges) {
    y.push_back(range.lower + width(range) / 2);
    largest = std::max(largest, magnitude(range));
    noise += width(range);
  }
  const Cone& cone = *workspace.block(c).cone;
  const double forgiven = forgiven_miss(largest) + noise;
  std::vector<Interval> narrowed;
  if (cone.violation(y) > forgiven &&
      (!cone.tightens_exactly() ||
       narrow_by_cone(cone, ranges, narrowed) == Narrowing::Infeasible)) {
    workspace.declare_infeasible();
  }
  workspace.remove_cone(c);
}

// With one member left to vary, the cone is a range for that member.
bool replace_by_range(Workspace& workspace, int c, std::vector<Interval> ranges, int member) {
  const ConeBlock& block = workspace.block(c);
  if (!block.cone->tightens_exactly()) return false;
  ranges[member] = {};
  std::vector<Interval> narrowed;
  if (narrow_by_cone(*block.cone, ranges, narrowed) != Narrowing::Done) return false;
  const Interval range = narrowed[member];
  if (range.lower > tolerance::kHugeBound || range.upper < -tolerance::kHugeBound) return false;
  workspace.add_row(workspace.form(block.first + member), range);
  workspace.remove_cone(c);
  return true;
}

// r >= |t| for a single t is r + t >= 0 and r - t >= 0.
void replace_absolute_value(Workspace& workspace, int c) {
  const std::vector<Form> members = workspace.members(c);
  workspace.remove_cone(c);
  workspace.add_row(members[0] + members[1], {0, kInfinity});
  workspace.add_row(members[0] - members[1], {0, kInfinity});
}

}  // namespace

int remove_polyhedral_cones(Workspace& workspace, const Stop& stop) {
  int removed = 0;
  std::vector<Interval> ranges;
  std::vector<Interval> outer;
  std::vector<double> corner;
  for (const int c : Polled(workspace.cones(), stop)) {
    const ConeBlock& block = workspace.block(c);
    ranges.resize(block.size());
    outer.resize(block.size());
    int varying = 0;
    int last_varying = 0;
    for (int k = 0; k < ranges.size(); ++k) {
      ranges[k] = workspace.range(block.first + k);
      outer[k] = workspace.line(block.first + k).outer_range();
      if (ranges[k].is_constant()) continue;
      ++varying;
      last_varying = k;
    }
    if (varying == 0) {
      remove_constant_cone(workspace, c, outer);
    } else if (holds_on_box(*block.cone, ranges, corner)) {
      workspace.remove_cone(c);
    } else if (block.cone->norm_heads() == 1 && block.size() == 2) {
      replace_absolute_value(workspace, c);
    } else if (varying > 1 || !replace_by_range(workspace, c, outer, last_varying)) {
      continue;
    }
    ++removed;
  }
  return removed;
}

}  // namespace loxia::reduction
