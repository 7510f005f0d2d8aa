#include "pipeline/mixed_integer.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "pipeline/handover.hpp"
#include "pipeline/log.hpp"
#include "pipeline/method_choice.hpp"
#include "presolve/presolve.hpp"
#include "tree/tree.hpp"

namespace loxia {
namespace {

MethodResult run_method(const Problem& problem, const Environment& environment,
                        Incumbent& incumbent) {
  if (runs_on_mip_solver(environment.options))
    return solve_with_handover(problem, environment, incumbent);
  return solve_by_tree(problem, environment, incumbent);
}

}  // namespace

MethodResult solve_mixed_integer(const Problem& problem, const Environment& environment,
                                 Incumbent& incumbent) {
  if (!environment.options.presolve) return run_method(problem, environment, incumbent);
  const PresolveSettings settings{.dual_reductions = !incumbent.has_lazy_rows(),
                                  .techniques = environment.techniques};
  const Presolved presolved = presolve(problem, settings, environment.stop, environment.statistics);
  if (presolved.infeasible) {
    environment.reporter.line("Presolve:   no point is feasible");
    return {Status::Optimal, kInfinity, "presolve"};
  }
  log_presolved(presolved.problem, environment.reporter);
  PresolvedIncumbent view(incumbent, presolved.postsolve, presolved.problem.column_count());
  return run_method(presolved.problem, environment, view);
}

MethodResult solve_auxiliary(const Problem& problem, const Environment& environment,
                             Incumbent& incumbent, std::int64_t node_limit) {
  Options options;
  options.node_limit = std::min(node_limit, environment.options.node_limit);
  options.seed = environment.options.seed;
  Reporter silent;
  return solve_mixed_integer(problem,
                             {options, environment.techniques, environment.hooks, environment.stop,
                              silent, environment.statistics, environment.work},
                             incumbent);
}

}  // namespace loxia
