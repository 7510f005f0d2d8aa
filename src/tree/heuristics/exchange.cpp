#include <algorithm>
#include <cmath>

#include "tree/heuristics/heuristic.hpp"

namespace loxia {
namespace {

// Pairs are formed from this many of the best single steps in each direction.
constexpr std::size_t kStepsPerDirection = 30;
constexpr std::size_t kMostMoves = 200;
constexpr int kMovesPerCall = 20;

// Local search from the incumbent: moves one integer by one, or one up and another down. The
// reduced costs of the incumbent's subproblem bound what a move can gain, and order the moves.
class Exchange final : public Heuristic {
 public:
  HeuristicShare share() const override { return {0.03, 4}; }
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

void Exchange::index_integer_rows(const Problem& problem) {
  SparseRows rows;
  for (int i = 0; i < problem.rows.size(); ++i) {
    const bool pure = std::ranges::all_of(problem.rows[i],
                                          [&](const Entry& e) { return problem.integer[e.index]; });
    rows.add_row(pure ? problem.rows[i] : SparseView());
  }
  integer_rows_ = rows.transposed(problem.column_count());
  shift_ = SparseAccumulator(rows.size());
}

bool Exchange::keeps_rows(const Problem& problem, const Move& move) {
  shift_.clear();
  if (move.up >= 0) shift_.add(integer_rows_[move.up], 1);
  if (move.down >= 0) shift_.add(integer_rows_[move.down], -1);
  return std::ranges::all_of(shift_.indices(), [&](int i) {
    const double activity = activities_[i] + shift_[i];
    return activity >= problem.row_lower[i] - tolerance::kInfeasibility &&
           activity <= problem.row_upper[i] + tolerance::kInfeasibility;
  });
}

void Exchange::plan_moves(HeuristicContext& context) {
  const Problem& problem = context.problem;
  planned_for_ = context.incumbent.value();
  moves_.clear();
  centre_.assign(context.incumbent.point().begin(), context.incumbent.point().end());
  for (const int j : context.subproblems.integers()) centre_[j] = std::round(centre_[j]);
  const BoxResult& conic = context.subproblems.solve_box(centre_, centre_, {});
  if (conic.status != BoxStatus::Optimal) return;

  activities_.assign(problem.rows.size(), 0);
  std::vector<Move> ups{{}};
  std::vector<Move> downs{{}};
  for (const int j : context.subproblems.integers()) {
    add_scaled(integer_rows_[j], centre_[j], activities_);
    if (centre_[j] < context.global_upper[j]) ups.push_back({conic.reduced_costs[j], j, -1});
    if (centre_[j] > context.global_lower[j]) downs.push_back({-conic.reduced_costs[j], -1, j});
  }
  for (std::vector<Move>* steps : {&ups, &downs}) {
    std::ranges::stable_sort(steps->begin() + 1, steps->end(), {}, &Move::change);
    steps->resize(std::min(steps->size(), kStepsPerDirection));
  }
  for (const Move& up : ups) {
    for (const Move& down : downs) {
      const Move move{up.change + down.change, up.up, down.down};
      if (move.up != move.down && conic.objective + move.change < context.cutoff.value() &&
          keeps_rows(problem, move)) {
        moves_.push_back(move);
      }
    }
  }
  context.budget.charge(100 * std::ssize(ups) * std::ssize(downs));
  std::ranges::stable_sort(moves_, {}, &Move::change);
  moves_.resize(std::min(moves_.size(), kMostMoves));
  std::ranges::reverse(moves_);
}

bool Exchange::run(HeuristicContext& context) {
  // Without cones, an interior-point solve for each move is far dearer than a sub-MIP of them all.
  const Problem& problem = context.problem;
  const bool is_mixed_linear =
      problem.cones.empty() && std::ssize(context.subproblems.integers()) < problem.column_count();
  if (is_mixed_linear || context.incumbent.point().empty() ||
      (planned_for_ == context.incumbent.value() && moves_.empty()))
    return false;
  if (integer_rows_.empty()) index_integer_rows(context.problem);
  for (int tried = 0; tried < kMovesPerCall && !context.budget.is_spent(); ++tried) {
    if (planned_for_ != context.incumbent.value()) {
      plan_moves(context);
      tried = 0;
    }
    if (moves_.empty()) break;
    std::vector<double> candidate = centre_;
    if (moves_.back().up >= 0) ++candidate[moves_.back().up];
    if (moves_.back().down >= 0) --candidate[moves_.back().down];
    moves_.pop_back();
    if (context.subproblems.is_repeated(candidate)) continue;
    context.subproblems.solve_fixed(candidate, {.cutoff = context.cutoff.value()},
                                    name_of(Technique::Exchange));
  }
  return true;
}

}  // namespace

std::unique_ptr<Heuristic> make_exchange() { return std::make_unique<Exchange>(); }

}  // namespace loxia
