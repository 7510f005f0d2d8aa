#pragma once

#include <span>
#include <vector>

#include "support/random.hpp"
#include "support/work_budget.hpp"
#include "tree/structure/partition_model.hpp"

namespace loxia {

/// Rounds the matrix of a `PartitionModel` to a partition, and improves that by a tabu search that
/// moves one row at a time. Rounding entry by entry almost never keeps such a matrix PSD.
class PartitionSearch {
 public:
  PartitionSearch(const Problem& problem, PartitionModel model);

  /// x with the pairs of the best partition found, until the next call; empty if there is none.
  std::span<const double> run(std::span<const double> x, Random& random, WorkBudget& budget);

 private:
  struct Move {
    int row = -1;
    int part = 0;
    double change = kInfinity;
  };

  bool wake_violated_rows();
  void measure_rows();
  void round(std::span<const double> x, Random& random);
  void search(Random& random, WorkBudget& budget);
  Move best_move(int step);
  double violation_change(int row, int part);
  void apply(Move move);
  double& pull(int row, int part) { return pulls_[row * model_.parts + part]; }

  const Problem& problem_;
  PartitionModel model_;
  /// For each pair: what joining it costs, and adds to the watched rows.
  std::vector<double> costs_;
  SparseRows effects_;
  // The rows that hold nothing but pairs.
  std::vector<int> watched_rows_;
  std::vector<int> dormant_rows_;
  double cost_scale_ = 0;
  double penalty_ = 0;  ///< Per unit of violation.

  std::vector<int> part_of_;
  std::vector<double> pulls_;  ///< The cost of a row's pairs with each part.
  std::vector<int> tabu_until_;
  std::vector<double> activities_;
  SparseAccumulator shift_;
  double cost_ = 0;
  double violation_ = 0;
  std::int64_t work_ = 0;

  std::vector<double> point_;
  std::vector<int> best_;
  double best_cost_ = kInfinity;
};

}  // namespace loxia
