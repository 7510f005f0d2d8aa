#pragma once

#include <span>
#include <vector>

#include "cones/triangle.hpp"
#include "presolve/workspace.hpp"

namespace loxia::reduction {

inline bool is_psd(const Workspace& workspace, int c) {
  return c >= 0 && workspace.block(c).cone->kind() == ConeKind::Psd;
}

inline int psd_order(const Workspace& workspace, int c) {
  return triangle_order(workspace.block(c).size());
}

/// For each index of a PSD cone's matrix, the others with which it has an entry that is not zero.
inline std::vector<std::vector<int>> psd_neighbours(const Workspace& workspace, int c) {
  const ConeBlock& block = workspace.block(c);
  std::vector<std::vector<int>> neighbours(triangle_order(block.size()));
  for (int i = 0; i < neighbours.size(); ++i) {
    for (int j = 0; j < i; ++j) {
      const Line& entry = workspace.line(block.first + triangle_index(i, j));
      if (entry.cells.empty() && entry.constant == 0) continue;
      neighbours[i].push_back(j);
      neighbours[j].push_back(i);
    }
  }
  return neighbours;
}

/// Adds a PSD cone on the principal submatrix with these indices.
inline void add_principal_cone(Workspace& workspace, std::span<const Form> matrix,
                               std::span<const int> indices) {
  std::vector<Form> members;
  for (int i = 0; i < indices.size(); ++i) {
    for (int j = 0; j <= i; ++j) members.push_back(matrix[triangle_index(indices[i], indices[j])]);
  }
  workspace.add_cone(psd_cone(static_cast<int>(indices.size())), members);
}

}  // namespace loxia::reduction
