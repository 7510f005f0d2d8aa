#pragma once

#include <cstdint>
#include <vector>

#include "tree/propagation/domain.hpp"

namespace loxia {

/// Tightens bounds through the cones whose columns have changed, faces included.
class ConePropagator {
 public:
  /// Every cone is due at first.
  explicit ConePropagator(const Problem& problem);

  /// Visits each due cone once. Returns the work.
  std::int64_t propagate(Domain& domain);
  void retract(int mark);

 private:
  std::int64_t visit(const ConeBlock& block, Domain& domain);

  const Problem& problem_;
  SparseRows cones_of_column_;
  std::vector<int> due_;
  std::vector<char> is_due_;
  std::vector<Interval> ranges_;
  std::vector<Interval> narrowed_;
  int seen_ = 0;
};

}  // namespace loxia
