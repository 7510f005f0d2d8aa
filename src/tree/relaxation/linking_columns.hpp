#pragma once

#include <span>
#include <vector>

#include "tree/propagation/domain.hpp"

namespace loxia {

/// Integer columns that only make room for continuous ones, as z does in x <= z: without a cost, in
/// no cone, and kept from falling only by rows that hold no other integer. An interior-point
/// solution leaves them in the middle of their slack, where they say nothing about what is in use.
class LinkingColumns {
 public:
  explicit LinkingColumns(const Problem& problem);

  /// Lowers each as far as its rows and the domain allow. x stays feasible, at the same objective.
  void lower(const Domain& domain, std::span<double> x) const;

 private:
  const Problem& problem_;
  std::vector<int> columns_;
  SparseRows floors_;  ///< For each of `columns_`, its entries in the rows that keep it up.
};

}  // namespace loxia
