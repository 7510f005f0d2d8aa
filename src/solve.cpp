#include "loxia/solve.hpp"

#include "conic/plug_in.hpp"
#include "pipeline/answer.hpp"
#include "pipeline/checkpointing.hpp"
#include "pipeline/continuous.hpp"
#include "pipeline/debug_solution.hpp"
#include "pipeline/log.hpp"
#include "pipeline/method_choice.hpp"
#include "pipeline/mixed_integer.hpp"
#include "pipeline/starts.hpp"
#include "pipeline/unbounded.hpp"

namespace loxia {
namespace {

Model without_integers(Model model) {
  for (int j = 0; j < model.variables().size(); ++j) model.set_integer(j, false);
  return model;
}

Result solve_as_given(const Model& model, const Options& options, const Hooks& hooks) {
  Reporter reporter;
  const Stop stop(options.time_limit, options.memory_limit, [&] {
    reporter.tick();
    return hooks.stop && hooks.stop();
  });
  reporter = Reporter(hooks, model.sense(), stop);
  const Techniques techniques(options.disable);
  Statistics statistics;
  std::int64_t work = 0;
  const Environment environment{options, techniques, hooks, stop, reporter, statistics, work};

  const StandardForm form(model);
  const Problem& problem = form.problem();
  if (hooks.conic_solver) require_supported_cones(problem, *hooks.conic_solver);
  log_model(model, reporter);
  ModelIncumbent incumbent(model, hooks, static_cast<int>(options.pool_size), reporter);
  Checkpointing checkpointing(model, environment, incumbent);
  try_starts(model, problem, environment, incumbent);

  const std::optional<KnownPoint> known = read_debug_solution(model, problem, environment);
  const Environment watched = environment.watching(known ? &*known : nullptr);

  Result result;
  const bool continuous = problem.integer_count() == 0;
  MethodResult outcome = continuous
                             ? solve_continuous(model, form, environment, incumbent, result.duals)
                             : solve_mixed_integer(problem, watched, incumbent, &checkpointing);
  check_against_debug_solution(outcome, incumbent.value(), watched);
  checkpointing.finish(outcome);
  settle_unbounded(problem, environment, incumbent, outcome, result.ray);
  if (!continuous && options.fixed_duals && !incumbent.point().empty()) {
    result.duals = duals_with_integers_fixed(form, incumbent.point(), environment, incumbent);
  }
  state_answer(model, outcome, incumbent, environment, result);
  log_summary(result, reporter);
  return result;
}

}  // namespace

Result solve(const Model& model, const Options& options, const Hooks& hooks) {
  options.validate();
  const Options settled = with_method_settled(options, hooks);
  if (options.relax) return solve_as_given(without_integers(model), settled, hooks);
  return solve_as_given(model, settled, hooks);
}

}  // namespace loxia
