#pragma once

#include <span>
#include <vector>

#include "linalg/sparse_rows.hpp"
#include "simplex/vertex.hpp"

namespace loxia::simplex {

/// Dual steepest-edge pricing. A basic variable's weight is the squared length of the change in the
/// row duals when it leaves. A weight is first computed when its variable is a candidate, and is
/// updated from then on, so rows that stay feasible cost nothing.
class SteepestEdge {
 public:
  explicit SteepestEdge(Vertex& vertex) : vertex_(vertex), overlaps_(vertex.columns()) {}

  /// The infeasible basic variable to leave, other than those excluded; negative if there is none.
  int choose(std::span<const int> excluded);
  /// Updates the weights for a pivot that is about to be made.
  void update(int leaving, SparseView row, Entry entering, SparseView column);

 private:
  double exact_weight(int variable, SparseView row) const;

  Vertex& vertex_;
  std::vector<Entry> row_;
  std::vector<Entry> moves_;
  std::vector<double> overlaps_;  // Zero between calls.
};

}  // namespace loxia::simplex
