#include "pipeline/mixed_integer.hpp"

#include <algorithm>

#include "context/known_point.hpp"
#include "pipeline/checkpointing.hpp"
#include "pipeline/handover.hpp"
#include "pipeline/log.hpp"
#include "pipeline/method_choice.hpp"
#include "presolve/presolve.hpp"
#include "tree/tree.hpp"

namespace loxia {
namespace {

Presolved presolve_if_wanted(const Problem& problem, const Environment& environment,
                             bool dual_reductions) {
  if (!environment.options.presolve) return {.problem = problem};
  const PresolveSettings settings{.dual_reductions = dual_reductions,
                                  .techniques = environment.techniques};
  return presolve(problem, settings, environment.stop, environment.statistics);
}

}  // namespace

MethodResult solve_mixed_integer(const Problem& problem, const Environment& environment,
                                 Incumbent& incumbent, Checkpointing* checkpointing) {
  Presolved presolved = presolve_if_wanted(problem, environment, !incumbent.has_lazy_rows());
  std::optional<KnownPoint> known = follow_presolve(problem, environment, presolved);
  if (checkpointing != nullptr && !checkpointing->suits(presolved)) {
    presolved = presolve_if_wanted(problem, environment, false);
    checkpointing->add_sums(presolved);
    known = follow_presolve(problem, environment, presolved);
  }
  if (presolved.infeasible) {
    environment.reporter.line("Presolve:   no point is feasible");
    return {Ending::Completed, kInfinity, "presolve"};
  }
  if (environment.options.presolve) log_presolved(presolved.problem, environment.reporter);
  PresolvedIncumbent view(incumbent, presolved.postsolve, presolved.problem.column_count());
  const Environment watched = environment.watching(known ? &*known : nullptr);
  if (runs_on_mip_solver(environment.options))
    return solve_with_handover(presolved.problem, watched, view);
  return solve_by_tree(
      presolved.problem, watched, view,
      checkpointing != nullptr ? checkpointing->persistence(presolved) : Persistence());
}

MethodResult solve_auxiliary(const Problem& problem, const Environment& environment,
                             Incumbent& incumbent, std::int64_t node_limit) {
  Options options;
  options.node_limit = std::min(node_limit, environment.options.node_limit);
  options.seed = environment.options.seed;
  options.rel_gap = std::min(options.rel_gap, environment.options.rel_gap);
  options.abs_gap = std::min(options.abs_gap, environment.options.abs_gap);
  Reporter silent;
  return solve_mixed_integer(problem, environment.with(options, silent), incumbent);
}

}  // namespace loxia
