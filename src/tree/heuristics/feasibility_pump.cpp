#include <algorithm>
#include <cmath>
#include <unordered_set>

#include "tree/heuristics/heuristic.hpp"
#include "tree/heuristics/rounding.hpp"
#include "tree/propagation/integrality.hpp"

namespace loxia {
namespace {

constexpr int kMostPumpRounds = 50;
constexpr double kObjectiveFade = 0.7;
// A rounding that repeats is drawn again, with each value moved by up to this.
constexpr double kPumpPerturbation = 0.6;

// Rounds the surest columns first. Returns whether propagation accepted them all.
bool round_with_propagation(HeuristicContext& context, std::span<const double> x,
                            std::vector<double>& target) {
  Propagation& propagation = context.propagation;
  const Domain& domain = propagation.domain();
  std::vector<int> order(domain.integers().begin(), domain.integers().end());
  std::ranges::stable_sort(order, {}, [&](int j) { return fractionality(x[j]); });
  bool consistent = true;
  for (const int j : order) {
    const int mark = domain.mark();
    if (consistent && !fix_near(context, j, x[j])) {
      propagation.backtrack(mark);
      consistent = false;
    }
    target[j] = std::clamp(std::round(x[j]), domain.lower()[j], domain.upper()[j]);
  }
  return consistent;
}

// The objective feasibility pump, for as long as there is no incumbent: rounds with propagation,
// finds the relaxation's point nearest to the rounding, and repeats while the objective fades out.
class FeasibilityPump final : public Heuristic {
 public:
  HeuristicShare share() const override { return {0.02, 0}; }
  bool run(HeuristicContext& context) override;
};

bool FeasibilityPump::run(HeuristicContext& context) {
  if (context.incumbent.value() < kInfinity) return false;
  Propagation& propagation = context.propagation;
  const Domain& domain = propagation.domain();
  const int mark = domain.mark();
  std::vector<double> x(context.x.begin(), context.x.end());
  std::vector<double> target(context.problem.column_count());
  std::unordered_set<std::uint64_t> seen;
  double cost_weight = 1;
  for (int round = 0; round < kMostPumpRounds && !context.budget.is_spent(); ++round) {
    if (round_with_propagation(context, x, target))
      context.finish_domain(name_of(Technique::FeasibilityPump));
    propagation.backtrack(mark);
    if (context.incumbent.value() < kInfinity) break;
    if (!seen.insert(context.subproblems.fingerprint(target)).second) {
      for (const int j : domain.integers())
        x[j] += context.random.uniform(-kPumpPerturbation, kPumpPerturbation);
      continue;
    }
    cost_weight *= kObjectiveFade;
    if (!context.relaxation.project(domain, target, cost_weight, x)) return round > 0;
  }
  return true;
}

}  // namespace

std::unique_ptr<Heuristic> make_feasibility_pump() { return std::make_unique<FeasibilityPump>(); }

}  // namespace loxia
