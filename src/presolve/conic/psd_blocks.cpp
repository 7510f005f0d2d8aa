#include "presolve/conic/psd_matrix.hpp"
#include "presolve/reductions.hpp"

namespace loxia::reduction {
namespace {

std::vector<std::vector<int>> connected_parts(const std::vector<std::vector<int>>& neighbours) {
  std::vector<std::vector<int>> parts;
  std::vector<char> seen(neighbours.size());
  for (int start = 0; start < neighbours.size(); ++start) {
    if (std::exchange(seen[start], 1)) continue;
    std::vector<int> part{start};
    for (int next = 0; next < part.size(); ++next) {
      for (const int i : neighbours[part[next]]) {
        if (!std::exchange(seen[i], 1)) part.push_back(i);
      }
    }
    std::sort(part.begin(), part.end());
    parts.push_back(std::move(part));
  }
  return parts;
}

}  // namespace

int split_psd_blocks(Workspace& workspace, const Stop& stop) {
  int split = 0;
  for (const int c : Polled(workspace.cones(), stop)) {
    if (workspace.block(c).cone->kind() != ConeKind::Psd) continue;
    const auto parts = connected_parts(psd_neighbours(workspace, c));
    if (parts.size() == 1) continue;
    const std::vector<Form> matrix = workspace.members(c);
    workspace.remove_cone(c);
    for (const std::vector<int>& part : parts) add_principal_cone(workspace, matrix, part);
    ++split;
  }
  return split;
}

}  // namespace loxia::reduction
