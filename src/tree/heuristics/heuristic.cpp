#include "tree/heuristics/heuristic.hpp"

#include <cmath>

namespace loxia {
namespace {

// Without cones the LP is the subproblem. It starts warm, and its vertex needs no polish.
bool finish_by_lp(HeuristicContext& context, std::span<const double> candidate,
                  std::string_view source) {
  if (!context.problem.cones.empty() || context.relaxation.is_exact()) return false;
  Domain fixed(context.problem);
  for (const int j : fixed.integers()) fixed.fix(j, std::round(candidate[j]));
  context.budget.charge(30 * std::int64_t{context.problem.column_count()});
  if (fixed.is_empty()) return false;
  Evaluation lp;
  context.relaxation.solve(fixed, context.cutoff.value(), Effort::Dive, lp);
  if (lp.outcome != Outcome::Solved) return lp.outcome == Outcome::Pruned;
  return context.subproblems.offer_solved(lp.x, source);
}

}  // namespace

void HeuristicContext::finish(std::span<const double> candidate, std::string_view source) {
  if (subproblems.is_repeated(candidate) || finish_by_lp(*this, candidate, source)) return;
  relaxation.refine(subproblems.solve_fixed(candidate, {.cutoff = cutoff.value()}, source));
}

void HeuristicContext::finish_domain(std::string_view source) {
  const Domain& domain = propagation.domain();
  if (subproblems.is_repeated(domain.lower())) return;
  if (!relaxation.is_exact() && !problem.cones.empty()) {
    Evaluation evaluation;
    relaxation.solve(domain, cutoff.value(), Effort::Dive, evaluation);
    if (evaluation.outcome == Outcome::Pruned) return;
  }
  finish(domain.lower(), source);
}

}  // namespace loxia
