#include <algorithm>
#include <cmath>

#include "tree/heuristics/heuristic.hpp"
#include "tree/propagation/integrality.hpp"

namespace loxia {
namespace {

enum class DivingRule { LargestUp, Guided, Fractional, Pseudocost };
constexpr int kDivingRules = 4;
// Each solve is followed by rounding one in this many of the fractional columns.
constexpr int kColumnsPerLpRounding = 12;
constexpr int kColumnsPerConicRounding = 4;
// A dive solves loosely, and takes this for integral.
constexpr double kDiveIntegrality = 1e-3;
constexpr int kMostFailedSteps = 10;

struct DivingStep {
  double doubt = 0;
  BoundChange change;
};

DivingStep rate_step(DivingRule rule, const HeuristicContext& context, int column, double value) {
  const double fraction = value - std::floor(value);
  bool up = rule == DivingRule::LargestUp || fraction > 0.5;
  if (rule == DivingRule::Guided && !context.incumbent.point().empty()) {
    up = context.incumbent.point()[column] > value;
  }
  double doubt = up ? 1 - fraction : fraction;
  if (rule == DivingRule::Pseudocost) {
    const double down_gain = context.pseudocosts.gain(column, false, value);
    const double up_gain = context.pseudocosts.gain(column, true, value);
    up = fraction > 0.7 || (fraction > 0.3 && up_gain < down_gain);
    doubt = (up ? up_gain : down_gain) / (up_gain + down_gain + tolerance::kCancellation);
  }
  return {doubt, {column, !up, up ? std::ceil(value) : std::floor(value)}};
}

std::vector<DivingStep> plan_steps(DivingRule rule, const HeuristicContext& context,
                                   std::span<const double> x, bool exact) {
  const Domain& domain = context.propagation.domain();
  const double least = exact ? kDiveIntegrality : 0;
  std::vector<DivingStep> steps;
  for (const int j : domain.integers()) {
    if (is_fractional(domain, x, j) && fractionality(x[j]) > least)
      steps.push_back(rate_step(rule, context, j, x[j]));
  }
  std::ranges::stable_sort(steps, {}, &DivingStep::doubt);
  return steps;
}

// Applies the steps that propagation allows, and the opposite of the others.
bool apply_steps(std::span<const DivingStep> steps, Propagation& propagation, const Stop& stop) {
  return std::ranges::all_of(steps, [&](const DivingStep& step) {
    if (stop.reached()) return false;
    const int mark = propagation.domain().mark();
    if (propagation.apply(step.change)) return true;
    propagation.backtrack(mark);
    return propagation.apply(step.change.opposite());
  });
}

// Follows one path down from the node: rounds the columns that a rule is surest of, solves the
// relaxation again, and steps back once when a step fails. Successive calls take turns with the
// rule.
class Diving final : public Heuristic {
 public:
  /// With `conic`, it dives on the conic relaxation in a tree that does not: an LP point can be far
  /// from the cones, and mislead.
  explicit Diving(bool conic) : conic_(conic) {}

  HeuristicShare share() const override {
    return conic_ ? HeuristicShare{0.02, 8} : HeuristicShare{0.04, 3, true};
  }
  bool run(HeuristicContext& context) override;

 private:
  bool conic_;
  int calls_ = 0;
};

bool Diving::run(HeuristicContext& context) {
  if (conic_ && (context.relaxation.is_exact() || context.problem.cones.empty())) return false;
  Relaxation& relaxation = conic_ ? context.exact : context.relaxation;
  const auto rule = static_cast<DivingRule>(calls_++ % kDivingRules);
  Propagation& propagation = context.propagation;
  const int spacing = relaxation.is_exact() ? kColumnsPerConicRounding : kColumnsPerLpRounding;
  Evaluation evaluation;
  const auto solves = [&] {
    relaxation.solve(propagation.domain(), context.cutoff.value(), Effort::Dive, evaluation);
    if (evaluation.outcome == Outcome::Pruned)
      propagation.learn_from(evaluation.proof, context.cutoff.strict());
    if (evaluation.outcome != Outcome::Solved) return false;
    context.triggers.settle(propagation.domain(), evaluation.x);
    return true;
  };

  std::span<const double> x = context.x;
  for (int failures = 0; failures < kMostFailedSteps && !context.budget.is_spent();
       x = evaluation.x) {
    const std::vector<DivingStep> steps = plan_steps(rule, context, x, relaxation.is_exact());
    if (steps.empty()) {
      context.finish(x, name_of(Technique::Diving));
      break;
    }
    const int mark = propagation.domain().mark();
    const std::size_t batch = failures > 0 ? 1 : 1 + steps.size() / spacing;
    if (apply_steps(std::span(steps).first(batch), propagation, context.budget.stop()) && solves())
      continue;
    ++failures;
    propagation.backtrack(mark);
    if (!propagation.apply(batch > 1 ? steps[0].change : steps[0].change.opposite()) || !solves())
      break;
  }
  return true;
}

}  // namespace

std::unique_ptr<Heuristic> make_diving() { return std::make_unique<Diving>(false); }
std::unique_ptr<Heuristic> make_conic_diving() { return std::make_unique<Diving>(true); }

}  // namespace loxia
