#include "linalg/ordering.hpp"

#include <Eigen/OrderingMethods>
#include <Eigen/SparseCore>

namespace loxia {

std::vector<int> minimum_degree_order(const SymmetricPattern& pattern) {
  const int order = pattern.order;
  if (order == 0) return {};
  std::vector<Eigen::Triplet<float>> entries;
  entries.reserve(pattern.positions.size() + order);
  for (int i = 0; i < order; ++i) entries.emplace_back(i, i, 1.0F);
  for (const auto& [row, column] : pattern.positions) {
    if (row != column) entries.emplace_back(std::max(row, column), std::min(row, column), 1.0F);
  }
  Eigen::SparseMatrix<float> lower(order, order);
  lower.setFromTriplets(entries.begin(), entries.end());
  Eigen::AMDOrdering<int>::PermutationType permutation;
  Eigen::AMDOrdering<int>()(lower.selfadjointView<Eigen::Lower>(), permutation);
  return {permutation.indices().data(), permutation.indices().data() + order};
}

}  // namespace loxia
