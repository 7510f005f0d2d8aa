#include "tree/heuristics/heuristic.hpp"

namespace loxia {

void HeuristicContext::finish(std::span<const double> candidate, std::string_view source) {
  if (subproblems.is_repeated(candidate)) return;
  relaxation.refine(subproblems.solve_fixed(candidate, {.cutoff = cutoff.value()}, source));
}

void HeuristicContext::finish_domain(std::string_view source) {
  const Domain& domain = propagation.domain();
  if (subproblems.is_repeated(domain.lower())) return;
  if (!relaxation.is_exact()) {
    Evaluation evaluation;
    relaxation.solve(domain, cutoff.value(), Effort::Dive, evaluation);
    if (evaluation.outcome == Outcome::Pruned) return;
  }
  finish(domain.lower(), source);
}

}  // namespace loxia
