#include "loxia/solve.hpp"

#include "pipeline/attempts.hpp"
#include "pipeline/log.hpp"
#include "pipeline/method_choice.hpp"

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

  Result result = solve_in_own_units(model, environment);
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
