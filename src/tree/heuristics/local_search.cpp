#include <algorithm>
#include <cmath>
#include <optional>

#include "tree/heuristics/heuristic.hpp"
#include "tree/heuristics/row_walk.hpp"

namespace loxia {
namespace {

// A call ends after this much work for each nonzero without a better point.
constexpr std::int64_t kPatiencePerNonzero = 2000;
constexpr std::int64_t kWorkBetweenLooks = 20'000;
// Each point must beat the last by this share.
constexpr double kLeastGain = 1e-4;

// Runs a `RowWalk`: from the incumbent if that is new, and otherwise from where the last call ended
// or, every other time, from the relaxation's solution.
class LocalSearch final : public Heuristic {
 public:
  HeuristicShare share() const override { return {0.02, 4}; }
  bool needs_solution() const override { return false; }
  bool run(HeuristicContext& context) override;

 private:
  void choose_start(const HeuristicContext& context, RowWalk& walk);

  std::optional<RowWalk> walk_;
  double known_value_ = kInfinity;
  int calls_ = 0;
};

void LocalSearch::choose_start(const HeuristicContext& context, RowWalk& walk) {
  std::span<const double> x = walk.x();
  if (context.incumbent.value() < known_value_ && !context.incumbent.point().empty()) {
    x = context.incumbent.point();
  } else if (calls_ % 2 == 1 && !context.x.empty()) {
    x = context.x;
  }
  ++calls_;
  walk.start(x, context.global_lower, context.global_upper);
}

bool LocalSearch::run(HeuristicContext& context) {
  const Problem& problem = context.problem;
  // The walk does not see cones, and so knows nothing of an objective that they shape.
  const bool is_linear = problem.cones.empty() && problem.conditions.empty();
  if (!is_linear && context.incumbent.value() < kInfinity) return false;
  RowWalk& walk = walk_ ? *walk_ : walk_.emplace(problem);
  choose_start(context, walk);
  const auto better_than = [](double value) {
    return value == kInfinity ? value : value - kLeastGain * std::max(1.0, std::abs(value));
  };
  walk.limit_objective(std::min(context.cutoff.value(), better_than(context.incumbent.value())));

  std::vector<double> best;
  const std::int64_t patience =
      kPatiencePerNonzero * (problem.rows.nonzeros() + problem.column_count());
  for (std::int64_t idle = 0; idle < patience && !context.budget.is_spent();) {
    std::int64_t work = walk.take_work();
    for (; work < kWorkBetweenLooks && !walk.holds(); work += walk.take_work())
      walk.step(context.random);
    context.budget.charge(work);
    idle += work;
    if (!walk.holds()) continue;
    if (is_linear) walk.descend();
    best.assign(walk.x().begin(), walk.x().end());
    if (!is_linear) break;
    walk.limit_objective(better_than(problem.objective(best)));
    context.budget.charge(2 * std::ssize(best));
    idle = 0;
  }
  if (!best.empty()) context.finish(best, name_of(Technique::LocalSearch));
  known_value_ = context.incumbent.value();
  return true;
}

}  // namespace

std::unique_ptr<Heuristic> make_local_search() { return std::make_unique<LocalSearch>(); }

}  // namespace loxia
