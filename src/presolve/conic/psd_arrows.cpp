#include "presolve/conic/psd_matrix.hpp"
#include "presolve/elimination.hpp"
#include "presolve/proportional.hpp"
#include "presolve/reductions.hpp"

// A leaf is an index i whose only entry off the diagonal is with a hub k. By the Schur complement,
// X is PSD if and only if it is so without i, and with some w >= X_ik^2 / X_ii taken off X_kk. An
// arrow matrix thus becomes rotated cones.
namespace loxia::reduction {
namespace {

// Takes the leaves off a hub. Those whose diagonal entries are multiples of each other share a w.
void detach_leaves(Workspace& workspace, std::span<Form> matrix, int hub,
                   std::span<const int> leaves) {
  const auto diagonal = [&](int i) -> Form& { return matrix[triangle_index(i, i)]; };
  std::vector<char> done(leaves.size());
  Form taken;
  for (int first = 0; first < leaves.size(); ++first) {
    if (done[first]) continue;
    const int w = workspace.add_column();
    taken.entries.push_back({w, 1});
    std::vector<Form> members{short_member(workspace, diagonal(leaves[first])), column_form(w)};
    const std::vector<Entry> shared = homogenized(diagonal(leaves[first]));
    for (int k = first; k < leaves.size(); ++k) {
      if (done[k]) continue;
      const double ratio = k == first ? 1 : proportion(shared, homogenized(diagonal(leaves[k])));
      if (ratio <= 0) continue;
      done[k] = 1;
      // The member holds sqrt 2 X_ik, as the rotated cone needs.
      const Form& entry = matrix[triangle_index(leaves[k], hub)];
      members.push_back(short_member(workspace, 1 / std::sqrt(ratio) * entry));
    }
    workspace.add_cone(rotated_cone(static_cast<int>(members.size())), members);
  }
  diagonal(hub) = diagonal(hub) - taken;
}

bool split_arrow(Workspace& workspace, int c) {
  const auto neighbours = psd_neighbours(workspace, c);
  const int order = static_cast<int>(neighbours.size());
  std::vector<std::vector<int>> leaves(order);
  std::vector<int> rest;
  for (int i = 0; i < order; ++i) {
    const bool is_leaf = neighbours[i].size() == 1 && neighbours[neighbours[i][0]].size() > 1;
    (is_leaf ? leaves[neighbours[i][0]] : rest).push_back(i);
  }
  // The new columns pay only if the PSD cone goes altogether, or most of it does.
  if (rest.size() == order || (rest.size() > 2 && 4 * rest.size() > order)) return false;
  std::vector<Form> matrix = workspace.members(c);
  workspace.remove_cone(c);
  for (const int hub : rest) detach_leaves(workspace, matrix, hub, leaves[hub]);
  add_principal_cone(workspace, matrix, rest);
  return true;
}

}  // namespace

int split_psd_arrows(Workspace& workspace, const Stop& stop) {
  int split = 0;
  for (const int c : Polled(workspace.cones(), stop)) {
    if (workspace.block(c).cone->kind() == ConeKind::Psd) split += int{split_arrow(workspace, c)};
  }
  return split;
}

}  // namespace loxia::reduction
