#pragma once

#include <span>
#include <vector>

#include "linalg/buckets.hpp"
#include "model/problem.hpp"

namespace loxia {

/// A graph with colours on its vertices and numbers on its edges, whose automorphisms are
/// symmetries of a problem: they permute its columns, and keep its points and their objectives.
///
/// The first vertices are the columns. The others stand for rows, cones, members, conditions, and
/// the indices of the matrices in PSD cones.
class ProblemGraph {
 public:
  explicit ProblemGraph(const Problem& problem);

  int size() const { return static_cast<int>(colours_.size()); }
  int colour(int vertex) const { return colours_[vertex]; }
  SparseView edges(int vertex) const { return edges_[vertex]; }

  /// Whether a permutation keeps the colours and the edges. `image` is by vertex, and
  /// `moved` lists those that it moves.
  bool is_automorphism(std::span<const int> image, std::span<const int> moved) const;

 private:
  std::vector<int> colours_;
  Buckets<Entry> edges_;
};

}  // namespace loxia
