#include "cones/family.hpp"
#include "presolve/reductions.hpp"

namespace loxia::reduction {

int reduce_to_faces(Workspace& workspace, const Stop& stop) {
  int reduced = 0;
  std::vector<Interval> ranges;
  Face face;
  for (const int c : Polled(workspace.cones(), stop)) {
    const ConeBlock& block = workspace.block(c);
    ranges.resize(block.size());
    for (int k = 0; k < ranges.size(); ++k)
      ranges[k] = workspace.line(block.first + k).outer_range();
    if (!block.cone->find_face(ranges, face)) continue;

    const ConePtr cone = block.cone;
    const std::vector<Form> members = workspace.members(c);
    workspace.remove_cone(c);
    for (const Face::Limit& limit : face.limits) {
      workspace.add_row(members[limit.member], limit.range);
    }
    std::vector<Form> kept;
    kept.reserve(face.members.size());
    for (const int k : face.members) kept.push_back(members[k]);
    if (!kept.empty()) workspace.add_cone(resized(*cone, static_cast<int>(kept.size())), kept);
    ++reduced;
  }
  return reduced;
}

}  // namespace loxia::reduction
