#include "linalg/ordering.hpp"

#include <Eigen/OrderingMethods>
#include <Eigen/SparseCore>
#include <utility>

namespace loxia {
namespace {

// Both triangles and the whole diagonal, with no entry twice. The values are not set.
Eigen::SparseMatrix<float> adjacency(const SymmetricPattern& pattern) {
  const int order = pattern.order;
  std::vector<int> next(order + 1);
  for (const auto& [row, column] : pattern.positions) {
    if (row == column) continue;
    ++next[row + 1];
    ++next[column + 1];
  }
  for (int i = 0; i < order; ++i) next[i + 1] += next[i] + 1;
  Eigen::SparseMatrix<float> matrix(order, order);
  matrix.resizeNonZeros(next[order]);
  int* rows = matrix.innerIndexPtr();
  for (int i = 0; i < order; ++i) rows[next[i]++] = i;
  for (const auto& [row, column] : pattern.positions) {
    if (row == column) continue;
    rows[next[row]++] = column;
    rows[next[column]++] = row;
  }
  std::vector<int> seen_in(order, -1);
  int kept = 0;
  for (int j = 0, k = 0; j < order; ++j) {
    for (; k < next[j]; ++k) {
      if (std::exchange(seen_in[rows[k]], j) != j) rows[kept++] = rows[k];
    }
    matrix.outerIndexPtr()[j + 1] = kept;
  }
  matrix.resizeNonZeros(kept);
  return matrix;
}

}  // namespace

// Eigen's AMDOrdering is this call after three conversions, which take as long as the ordering.
std::vector<int> minimum_degree_order(const SymmetricPattern& pattern) {
  if (pattern.order == 0) return {};
  Eigen::SparseMatrix<float> matrix = adjacency(pattern);
  Eigen::AMDOrdering<int>::PermutationType permutation;
  Eigen::internal::minimum_degree_ordering(matrix, permutation);
  return {permutation.indices().data(), permutation.indices().data() + pattern.order};
}

}  // namespace loxia
