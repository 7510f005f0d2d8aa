#include "simplex/steepest_edge.hpp"

#include <algorithm>

#include "simplex/tuning.hpp"

namespace loxia::simplex {

double SteepestEdge::exact_weight(int variable, SparseView row) const {
  const int columns = vertex_.columns();
  double weight = variable >= columns ? 1 : 0;
  for (const Entry& e : row) weight += e.index >= columns ? e.value * e.value : 0;
  return std::max(weight, kLeastWeight);
}

int SteepestEdge::choose(std::span<const int> excluded) {
  const std::span<const int> candidates = vertex_.suspects();
  if (candidates.size() == 1 && excluded.empty()) return candidates[0];
  int best = -1;
  double best_score = -1;
  for (const int variable : candidates) {
    if (vertex_[variable].weight == 0) {
      vertex_.tableau().row(variable, row_);
      vertex_.set_weight(variable, exact_weight(variable, row_));
    }
    const double violation = vertex_.violation(variable);
    const double score = violation * violation / vertex_[variable].weight;
    if (score > best_score && std::ranges::find(excluded, variable) == excluded.end()) {
      best = variable;
      best_score = score;
    }
  }
  return best;
}

// Edge i becomes edge i - ratio * (the leaving edge), so its weight changes by
// ratio^2 * (the leaving weight) - 2 * ratio * (the product of the two edges).
void SteepestEdge::update(int leaving, SparseView row, Entry entering, SparseView column) {
  const int columns = vertex_.columns();
  const ConstraintMatrix& matrix = vertex_.tableau().matrix();
  const double leaving_weight = exact_weight(leaving, row);
  row_.clear();
  for (const Entry& e : row) {
    if (e.index >= columns) row_.push_back(e);
  }
  vertex_.tableau().column_moves(row_, moves_);
  for (const Entry& e : moves_) overlaps_[e.index] = e.value;

  std::int64_t work = 3 * kEntryWork * (std::ssize(row) + std::ssize(column));
  const double inverse_pivot = 1 / entering.value;
  for (const Entry& e : column) {
    const double weight = vertex_[e.index].weight;
    if (weight == 0) continue;
    const bool is_row = e.index >= columns;
    const double overlap = is_row ? matrix.dot(e.index - columns, overlaps_) : overlaps_[e.index];
    const double ratio = e.value * inverse_pivot;
    const double least = (is_row ? 1 : kLeastWeight) + (leaving >= columns ? ratio * ratio : 0);
    vertex_.set_weight(e.index,
                       std::max(least, weight + ratio * (ratio * leaving_weight - 2 * overlap)));
    if (is_row) work += kVisitWork + kEntryWork * std::ssize(matrix.row(e.index - columns));
  }
  vertex_.set_weight(entering.index,
                     std::max(kLeastWeight, leaving_weight * inverse_pivot * inverse_pivot));
  for (const Entry& e : moves_) overlaps_[e.index] = 0;
  vertex_.count_work(work);
}

}  // namespace loxia::simplex
