#pragma once

#include <vector>

#include "tree/heuristics/heuristic.hpp"

namespace loxia {

/// Local search from the incumbent: moves one integer by one, or one up and another down. The
/// reduced costs of the incumbent's subproblem bound what a move can gain, and order the moves.
class Exchange final : public Heuristic {
 public:
  bool run(HeuristicContext& context) override;

 private:
  struct Move {
    double change = 0;  ///< In the objective, at least.
    int up = -1;
    int down = -1;
  };

  void index_integer_rows(const Problem& problem);
  void plan_moves(HeuristicContext& context);
  bool keeps_rows(const Problem& problem, const Move& move);

  SparseRows integer_rows_;  ///< By column: its entries in the rows that hold only integers.
  std::vector<double> activities_;
  SparseAccumulator shift_;
  double planned_for_ = kInfinity;
  std::vector<double> centre_;
  std::vector<Move> moves_;  ///< The most promising last.
};

}  // namespace loxia
