#pragma once

#include <span>
#include <vector>

#include "linalg/buckets.hpp"
#include "model/problem.hpp"
#include "support/random.hpp"
#include "support/work_budget.hpp"

namespace loxia {

/// Which columns share a row, a cone or a condition.
class ColumnLinks {
 public:
  explicit ColumnLinks(const Problem& problem);

  /// The columns in the order of a random walk outwards from the first seed, and then from the next
  /// that it has not reached. A constraint is the longer to cross, the more columns it has.
  std::vector<int> spread_from(std::span<const int> seeds, Random& random,
                               WorkBudget& budget) const;

 private:
  int column_count_;
  int constraint_count_;
  Buckets<int> columns_;      ///< By constraint.
  Buckets<int> constraints_;  ///< By column.
};

}  // namespace loxia
