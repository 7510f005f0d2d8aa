#pragma once

#include <map>
#include <optional>
#include <span>
#include <vector>

#include "cones/triangle.hpp"
#include "linalg/sparse_rows.hpp"

// Matrices of rank one in the part M of a block [M f; f' t].
namespace loxia::reduction {

struct MatrixEntry {
  int i = 0;
  int j = 0;
  double value = 0;
};

/// Each column's matrix in M, as the entries of a lower triangle in order. `member(i, j)` gives the
/// terms of one of the block's members.
template <class Member>
std::map<int, std::vector<MatrixEntry>> inner_matrices(int order, int corner, Member member) {
  std::map<int, std::vector<MatrixEntry>> by_column;
  for (int i = 0; i < order; ++i) {
    for (int j = 0; j <= i; ++j) {
      if (i == corner || j == corner) continue;
      for (const Entry& e : member(i, j))
        by_column[e.index].push_back({i, j, e.value / triangle_scale(i, j)});
    }
  }
  return by_column;
}

/// scale v v', where v is one at the largest diagonal entry.
struct RankOneFit {
  double scale = 0;
  std::vector<double> v;
  std::vector<int> support;  ///< Of v, ascending.

  double operator()(int i, int j) const { return scale * v[i] * v[j]; }
};

/// The fit that matches the row of that entry. Nothing if the diagonal is zero.
std::optional<RankOneFit> fit_rank_one(std::span<const MatrixEntry> entries, int order);

}  // namespace loxia::reduction
