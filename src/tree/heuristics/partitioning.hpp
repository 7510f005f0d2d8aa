#pragma once

#include <optional>
#include <vector>

#include "tree/heuristics/heuristic.hpp"
#include "tree/partition_model.hpp"

namespace loxia {

/// Rounds the matrix of a `PartitionModel` to a partition, and improves that by a tabu search that
/// moves one row at a time. Rounding entry by entry almost never keeps such a matrix PSD.
class Partitioning final : public Heuristic {
 public:
  bool run(HeuristicContext& context) override;

 private:
  struct Move {
    int row = -1;
    int part = 0;
    double change = kInfinity;
  };

  void set_up(const Problem& problem);
  bool wake_violated_rows(const Problem& problem);
  void measure_rows(const Problem& problem);
  void round(HeuristicContext& context);
  void search(HeuristicContext& context);
  Move best_move(const Problem& problem, int step);
  double violation_change(const Problem& problem, int row, int part);
  void apply(const Problem& problem, Move move);
  double& pull(int row, int part) { return pulls_[row * model_->parts + part]; }

  bool is_set_up_ = false;
  std::optional<PartitionModel> model_;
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
