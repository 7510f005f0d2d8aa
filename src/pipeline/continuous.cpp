#include "pipeline/continuous.hpp"

#include <algorithm>
#include <cmath>

#include "context/subproblems.hpp"
#include "pipeline/mixed_integer.hpp"

namespace loxia {
namespace {

// On a curved cone, a point and its duals are only as accurate as the square root of the gap. A
// quadratic objective becomes such cones, and its users expect the digits that a QP solver gives.
// The same goes for expressions.
constexpr double kQuadraticTolerance = 1e-11;
constexpr double kReportedRayError = 1e-9;
constexpr double kNegligibleObjective = 1e-3;
constexpr std::int64_t kCostlySolveWork = 50'000'000;

// The multipliers of lazy rows are left out: they are not the model's.
std::optional<Duals> read_duals(const ScaledForm& form, const BoxResult& conic) {
  const bool proved = conic.status == BoxStatus::Optimal || conic.status == BoxStatus::Infeasible;
  if (!proved || conic.reduced_costs.size() != form.problem().column_count()) return std::nullopt;
  return form.model_duals(conic.row_duals, conic.member_duals, conic.reduced_costs);
}

const BoxResult& solve_conic(bool is_smooth, const Problem& problem, const BoxLimits& limits,
                             Subproblems& subproblems) {
  BoxLimits tight = limits;
  tight.ray_error = kReportedRayError;
  if (is_smooth) tight.tolerance = kQuadraticTolerance;
  const BoxResult& conic = subproblems.solve_fixed(problem.lower, tight, "interior point");
  if (conic.status != BoxStatus::Failed) return conic;
  return subproblems.solve_fixed(problem.lower, limits, "interior point");
}

// A costly solve in estimated units whose point is worth next to nothing in them, and that has
// hardly a bound, shows that they are wrong. Separation would take as long again, and fail too.
bool needs_other_units(const ScaledForm& form, const BoxResult& conic, double best) {
  return form.units().is_guessed && form.units().scales_rows && conic.work > kCostlySolveWork &&
         std::abs(best) < kNegligibleObjective && best - conic.bound > std::abs(best) / 2;
}

}  // namespace

MethodResult solve_continuous(const Model& model, const ScaledForm& form,
                              const Environment& environment, Incumbent& incumbent,
                              std::optional<Duals>& duals) {
  const Problem& problem = form.problem();
  Subproblems subproblems(problem, environment, incumbent);
  BoxLimits limits;
  const bool limited = environment.options.iteration_limit < limits.iterations;
  if (limited) limits.iterations = static_cast<int>(environment.options.iteration_limit);
  const bool is_smooth = !model.quadratic_terms().empty() || form.form().has_expressions();
  const BoxResult& conic = solve_conic(is_smooth, problem, limits, subproblems);
  duals = read_duals(form, conic);
  MethodResult result{Ending::Completed, conic.bound, "interior-point", 0, conic.iterations};

  // A proof of infeasibility beside a point does not make that point optimal: one of the two rests
  // on round-off.
  if (conic.status == BoxStatus::Infeasible && incumbent.value() < kInfinity) {
    duals.reset();
    result.ending = Ending::Failed;
    result.bound = -kInfinity;
    return result;
  }
  if (conic.status == BoxStatus::Infeasible ||
      GapRule(environment.options).closed(incumbent.value(), conic.bound)) {
    return result;
  }
  if (conic.status == BoxStatus::Unbounded) {
    result.ending = Ending::RelaxationRay;
  } else if (environment.stop.reached()) {
    result.ending = Ending::Stopped;
  } else if (limited && conic.status == BoxStatus::IterationLimit) {
    result.ending = Ending::IterationLimit;
  } else if (!needs_other_units(form, conic, incumbent.value())) {
    environment.reporter.line("The conic solve left a gap; trying presolve and separation.");
    const MethodResult second = solve_auxiliary(problem, environment, incumbent);
    result.ending = second.ending;
    result.bound = std::max(result.bound, second.bound);
  }
  return result;
}

std::optional<Duals> duals_with_integers_fixed(const ScaledForm& form, std::span<const double> x,
                                               const Environment& environment,
                                               Incumbent& incumbent) {
  Subproblems subproblems(form.problem(), environment, incumbent);
  const BoxResult& conic = subproblems.solve_box(x, x, {});
  return conic.status == BoxStatus::Optimal ? read_duals(form, conic) : std::nullopt;
}

}  // namespace loxia
