#include "presolve/reductions.hpp"

namespace loxia::reduction {

int reduce_to_faces(Workspace& workspace, const Stop& /*stop*/) {
  int reduced = 0;
  std::vector<Interval> ranges;
  for (const int c : workspace.cones()) {
    const ConeBlock& block = workspace.block(c);
    ranges.resize(block.size());
    for (int k = 0; k < ranges.size(); ++k) ranges[k] = workspace.range(block.first + k);
    const std::optional<Face> face = block.cone->face(ranges);
    if (!face) continue;

    const std::vector<Form> members = workspace.members(c);
    workspace.remove_cone(c);
    for (const Face::Limit& limit : face->limits) {
      workspace.add_row(members[limit.member], limit.range);
    }
    std::vector<Form> kept;
    kept.reserve(face->members.size());
    for (const int k : face->members) kept.push_back(members[k]);
    if (face->cone) workspace.add_cone(face->cone, kept);
    ++reduced;
  }
  return reduced;
}

}  // namespace loxia::reduction
