#include "pipeline/answer.hpp"

#include <algorithm>
#include <cmath>

#include "method/gap.hpp"

namespace loxia {
namespace {

Status proved_status(const MethodResult& outcome, double best, const Options& options) {
  if (best == kInfinity && outcome.bound == kInfinity) return Status::Infeasible;
  if (GapRule(options).closed(best, outcome.bound)) return Status::Optimal;
  return outcome.status == Status::Optimal ? Status::NumericalError : outcome.status;
}

}  // namespace

void state_answer(const Model& model, const MethodResult& outcome, const ModelIncumbent& incumbent,
                  const Environment& environment, Result& result) {
  const double sign = model.sense() == Sense::Minimize ? 1 : -1;
  result.status = proved_status(outcome, incumbent.value(), environment.options);
  if (const double bound = std::min(outcome.bound, incumbent.value()); std::isfinite(bound)) {
    result.bound = sign * bound + 0.0;
  }
  result.pool = incumbent.pool();
  if (!result.pool.empty()) {
    result.objective = result.pool[0].objective;
    result.x = result.pool[0].x;
    result.violations = check(model, result.x).violations;
    if (result.bound) result.gap = relative_gap(*result.objective, *result.bound);
  }
  if (!result.ray.empty()) result.ray.resize(model.variables().size());
  result.method = outcome.method;
  result.nodes = outcome.nodes;
  result.iterations = outcome.iterations;
  result.subproblems = environment.statistics.counter("relaxation", "conic").calls;
  result.statistics = environment.statistics.table();
  result.seconds = environment.stop.elapsed();
}

}  // namespace loxia
