#include <algorithm>

#include "presolve/boundary_rays.hpp"
#include "presolve/cone_ranges.hpp"
#include "presolve/reductions.hpp"

namespace loxia::reduction {
namespace {

/// The proof of a ray knows nothing of noise, so a line in it may have no more than this.
constexpr double kLargestRayNoise = 1e-12;

void replace_by_ray(Workspace& workspace, int c, const BoundaryRay& ray) {
  const std::vector<Form> members = workspace.members(c);
  workspace.remove_cone(c);
  for (int k = 0; k < members.size(); ++k) {
    if (k == ray.kept) {
      workspace.add_row(members[k], {0, kInfinity});
    } else {
      workspace.add_row(members[k] - ray.direction[k] * members[ray.kept], {0, 0});
    }
  }
}

}  // namespace

int reduce_to_rays(Workspace& workspace, const Stop& stop) {
  const std::vector<int> cones = workspace.cones();
  const auto is_norm = [&](int c) { return workspace.block(c).cone->norm_heads() > 0; };
  if (std::ranges::none_of(cones, is_norm)) return 0;
  const std::vector<int> rows = workspace.rows();
  const Problem problem = workspace.snapshot();
  RayFinder finder(problem, problem.rows.transposed(problem.column_count()));
  BoundaryRay ray;
  int reduced = 0;
  for (int k = 0; k < cones.size() && !stop.reached(); ++k) {
    if (!finder.find(k, problem.lower, problem.upper, ray)) continue;
    const ConeBlock& block = workspace.block(cones[k]);
    double noise = 0;
    for (int m = 0; m < block.size(); ++m)
      noise += std::abs(ray.z[m]) * workspace.line(block.first + m).noise;
    for (const auto [i, weight] : ray.rows)
      noise += std::abs(weight) * workspace.line(rows[i]).noise;
    if (noise > kLargestRayNoise) continue;
    replace_by_ray(workspace, cones[k], ray);
    ++reduced;
  }
  return reduced;
}

}  // namespace loxia::reduction
