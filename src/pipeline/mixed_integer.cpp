#include "pipeline/mixed_integer.hpp"

#include <algorithm>

#include "method/gap.hpp"
#include "method/known_point.hpp"
#include "method/lazy_cones.hpp"
#include "pipeline/checkpointing.hpp"
#include "pipeline/handover.hpp"
#include "pipeline/log.hpp"
#include "pipeline/method_choice.hpp"
#include "presolve/presolve.hpp"
#include "presolve/rank_one_rounding.hpp"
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

MethodResult presolve_and_search(const Problem& problem, const Environment& environment,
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
    return {Status::Optimal, kInfinity, "presolve"};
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

bool may_round(const Environment& environment) {
  return environment.options.presolve && !runs_on_mip_solver(environment.options) &&
         environment.techniques.enabled("psd-rank-one") &&
         environment.techniques.enabled("rank-one-rounding");
}

}  // namespace

MethodResult solve_mixed_integer(const Problem& problem, const Environment& environment,
                                 Incumbent& incumbent, Checkpointing* checkpointing) {
  const std::optional<RoundedProblem> rounded =
      may_round(environment) ? round_to_rank_one(problem) : std::nullopt;
  if (!rounded) return presolve_and_search(problem, environment, incumbent, checkpointing);
  environment.reporter.line("Presolve:   rank-one-rounding relaxes a PSD cone, and adds lazy rows");
  LazyCones exact(incumbent, problem, rounded->cones,
                  environment.statistics.counter("separator", "rank-one-rounding"));
  std::optional<KnownPoint> known;
  if (environment.known_point != nullptr) known = environment.known_point->integer_part();
  MethodResult result = presolve_and_search(
      rounded->problem, environment.watching(known ? &*known : nullptr), exact, checkpointing);
  if (result.status != Status::Optimal || result.bound == kInfinity ||
      GapRule(environment.options).closed(incumbent.value(), result.bound))
    return result;
  environment.reporter.line("Presolve:   that left a gap, so the search starts over without it");
  Options rest = environment.options;
  rest.node_limit = std::max<std::int64_t>(0, rest.node_limit - result.nodes);
  const Environment second =
      environment.with(rest, environment.reporter).watching(environment.known_point);
  MethodResult again = presolve_and_search(problem, second, incumbent, nullptr);
  again.bound = std::max(again.bound, result.bound);
  again.nodes += result.nodes;
  return again;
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
