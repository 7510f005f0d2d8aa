#include "tree/heuristics/rounding.hpp"

#include <algorithm>
#include <cmath>

#include "tree/propagation/integrality.hpp"

namespace loxia {
namespace {

constexpr int kRoundingRules = 3;
// An interior-point solution is never quite integral.
constexpr double kAlmostIntegral = 1e-4;

struct RoundingStep {
  double priority = 0;
  int column = 0;
  double target = 0;
};

// Rounding the largest fractions up first suits indicators, which a relaxation keeps as small as it
// can: propagation zeroes the rest when a budget runs out.
RoundingStep plan_step(RoundingRule rule, int column, double value, Random& random) {
  const double fraction = value - std::floor(value);
  if (rule == RoundingRule::Nearest) return {-fractionality(value), column, std::round(value)};
  if (fractionality(value) < kAlmostIntegral) {
    return {std::round(value) != 0 ? 2.0 : -1.0, column, std::round(value)};
  }
  if (rule == RoundingRule::LargestUp) return {fraction, column, std::ceil(value)};
  const double draw = fraction + random.uniform();
  return {draw / 2, column, std::floor(value) + std::floor(draw)};
}

// Successive calls take turns with the rule.
class Rounding final : public Heuristic {
 public:
  HeuristicShare share() const override { return {0.02, 0}; }

  bool run(HeuristicContext& context) override {
    const int mark = context.propagation.domain().mark();
    // The first call is at the root, where every rule is worth a try.
    const int last = std::max(calls_ + 1, kRoundingRules);
    for (; calls_ < last && !context.budget.stop().reached(); ++calls_) {
      context.propagation.backtrack(mark);
      round_by(static_cast<RoundingRule>(calls_ % kRoundingRules), context);
    }
    return true;
  }

 private:
  int calls_ = 0;
};

}  // namespace

bool fix_near(HeuristicContext& context, int column, double target) {
  Propagation& propagation = context.propagation;
  Domain& domain = propagation.domain();
  if (domain.is_fixed(column)) return true;
  if (context.budget.stop().reached()) return false;
  const double value =
      std::clamp(std::round(target), domain.lower()[column], domain.upper()[column]);
  const int mark = domain.mark();
  for (const double attempt : {value, value - 1, value + 1}) {
    propagation.backtrack(mark);
    domain.fix(column, attempt);
    if (propagation.propagate()) return true;
  }
  return false;
}

void round_by(RoundingRule rule, HeuristicContext& context) {
  const Domain& domain = context.propagation.domain();
  std::vector<RoundingStep> steps;
  for (const int j : domain.integers()) {
    if (!domain.is_fixed(j)) steps.push_back(plan_step(rule, j, context.x[j], context.random));
  }
  std::ranges::stable_sort(steps, std::greater(), &RoundingStep::priority);
  context.budget.charge(100 * std::ssize(steps));
  const bool complete = std::ranges::all_of(
      steps, [&](const RoundingStep& step) { return fix_near(context, step.column, step.target); });
  if (complete) context.finish_domain(name_of(Technique::Rounding));
}

std::unique_ptr<Heuristic> make_rounding() { return std::make_unique<Rounding>(); }

}  // namespace loxia
