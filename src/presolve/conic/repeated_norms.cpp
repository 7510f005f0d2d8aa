#include <map>

#include "presolve/cone_ranges.hpp"
#include "presolve/proportional.hpp"
#include "presolve/reductions.hpp"

// Cones over multiples of one norm, and for rotated ones with a head in common, share one cone with
// a new column as its head. Their own heads bound that column by rows.
namespace loxia::reduction {
namespace {

// For each line, the first member of a norm cone that it is a multiple of.
std::vector<Multiple> member_classes(const Workspace& workspace, std::span<const int> cones) {
  std::vector<Multiple> classes(workspace.line_count());
  std::vector<int> lines;
  SparseRows vectors;
  for (const int c : cones) {
    for (int k = 0; k < workspace.block(c).size(); ++k) {
      const int i = workspace.block(c).first + k;
      classes[i] = {i, 1};
      lines.push_back(i);
      vectors.add_row(homogenized(workspace.form(i)));
    }
  }
  for (const std::vector<Multiple>& group : proportional_groups(vectors)) {
    for (const Multiple& m : group) classes[lines[m.vector]] = {lines[group[0].vector], m.ratio};
  }
  return classes;
}

// For each cone, the squared norm as weights on the squares of the classes.
SparseRows squared_norms(const Workspace& workspace, std::span<const int> cones,
                         std::span<const Multiple> classes) {
  SparseRows norms;
  SparseAccumulator weights(workspace.line_count());
  std::vector<Entry> entries;
  for (const int c : cones) {
    const ConeBlock& block = workspace.block(c);
    for (const Multiple& m : block.slice(classes).subspan(block.cone->norm_heads())) {
      weights.add(m.vector, m.ratio * m.ratio);
    }
    weights.extract(entries);
    norms.add_row(entries);
  }
  return norms;
}

/// A cone whose own head must be at least `weight` times a function that others share.
struct Sharer {
  int cone = 0;
  int own_head = 0;
  double weight = 1;
};

int share_cone(Workspace& workspace, std::vector<Sharer> sharers) {
  std::erase_if(sharers, [&](const Sharer& s) { return !workspace.block(s.cone).cone; });
  if (sharers.size() < 2 || sharers.front().cone == sharers.back().cone) return 0;
  const Sharer kept = *std::ranges::max_element(sharers, {}, &Sharer::weight);
  const ConePtr cone = workspace.block(kept.cone).cone;
  std::vector<Form> members = workspace.members(kept.cone);
  const int w = workspace.add_column();
  members[kept.own_head] = column_form(w);
  for (const Sharer& s : sharers) {
    const Form head = workspace.form(workspace.block(s.cone).first + s.own_head);
    workspace.add_row(head - column_form(w, s.weight / kept.weight), {0, kInfinity});
  }
  for (const Sharer& s : sharers) {
    if (workspace.block(s.cone).cone) workspace.remove_cone(s.cone);
  }
  workspace.add_cone(cone, members);
  return static_cast<int>(sharers.size()) - 1;
}

}  // namespace

int share_repeated_norms(Workspace& workspace, const Stop& /*stop*/) {
  std::vector<int> cones = workspace.cones();
  std::erase_if(cones, [&](int c) { return workspace.block(c).cone->norm_heads() == 0; });
  if (cones.size() < 2) return 0;
  const std::vector<Multiple> classes = member_classes(workspace, cones);

  int merged = 0;
  const SparseRows norms = squared_norms(workspace, cones, classes);
  for (const auto& group : proportional_groups(norms, kWrittenAccuracy)) {
    // By the class and the sign of the head in common; second-order cones have none.
    std::map<std::pair<int, bool>, std::vector<Sharer>> by_head;
    for (const auto& [position, ratio] : group) {
      const int c = cones[position];
      const ConeBlock& block = workspace.block(c);
      if (block.cone->norm_heads() == 1) {
        by_head[{-1, false}].push_back({c, 0, std::sqrt(ratio)});
        continue;
      }
      for (const int k : {0, 1}) {
        const Multiple& common = classes[block.first + k];
        by_head[{common.vector, common.ratio > 0}].push_back(
            {c, 1 - k, ratio / std::abs(common.ratio)});
      }
    }
    for (auto& [head, sharers] : by_head) merged += share_cone(workspace, std::move(sharers));
  }
  return merged;
}

}  // namespace loxia::reduction
