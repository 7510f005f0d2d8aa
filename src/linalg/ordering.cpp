#include "linalg/ordering.hpp"

#include <Eigen/OrderingMethods>
#include <Eigen/SparseCore>
#include <algorithm>

#include "linalg/buckets.hpp"

namespace loxia {
namespace {

// Both triangles and the whole diagonal, with no entry twice. The values are not set.
Eigen::SparseMatrix<float> adjacency(const SymmetricPattern& pattern) {
  const int order = pattern.order;
  Buckets<int> columns;
  columns.assign(order, [&](auto put) {
    for (int i = 0; i < order; ++i) put(i, i);
    for (const auto [row, column] : pattern.positions) {
      put(row, column);
      put(column, row);
    }
  });
  columns.remove_repeats(order);
  Eigen::SparseMatrix<float> matrix(order, order);
  matrix.resizeNonZeros(std::ssize(columns.items()));
  std::ranges::copy(columns.starts(), matrix.outerIndexPtr());
  std::ranges::copy(columns.items(), matrix.innerIndexPtr());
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
