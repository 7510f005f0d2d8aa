#include "pipeline/continuous.hpp"

#include <algorithm>

#include "method/subproblems.hpp"
#include "pipeline/mixed_integer.hpp"

namespace loxia {
namespace {

// On a curved cone, a point and its duals are only as accurate as the square root of the gap. A
// quadratic objective becomes such cones, and its users expect the digits that a QP solver gives.
constexpr double kQuadraticTolerance = 1e-11;
constexpr double kReportedRayError = 1e-9;

// The multipliers of lazy rows are left out: they are not the model's.
std::optional<Duals> read_duals(const ScaledForm& form, const RelaxationResult& conic) {
  const bool proved =
      conic.status == RelaxationStatus::Optimal || conic.status == RelaxationStatus::Infeasible;
  if (!proved || conic.reduced_costs.size() != form.problem().column_count()) return std::nullopt;
  return form.model_duals(conic.row_duals, conic.member_duals, conic.reduced_costs);
}

const RelaxationResult& solve_conic(const Model& model, const Problem& problem,
                                    const RelaxationLimits& limits, Subproblems& subproblems) {
  RelaxationLimits tight = limits;
  tight.ray_error = kReportedRayError;
  if (!model.quadratic_terms().empty()) tight.tolerance = kQuadraticTolerance;
  const RelaxationResult& conic = subproblems.solve_fixed(problem.lower, tight, "interior point");
  if (conic.status != RelaxationStatus::Failed) return conic;
  return subproblems.solve_fixed(problem.lower, limits, "interior point");
}

}  // namespace

MethodResult solve_continuous(const Model& model, const ScaledForm& form,
                              const Environment& environment, Incumbent& incumbent,
                              std::optional<Duals>& duals) {
  const Problem& problem = form.problem();
  Subproblems subproblems(problem, environment, incumbent);
  RelaxationLimits limits;
  const bool limited = environment.options.iteration_limit < limits.iterations;
  if (limited) limits.iterations = static_cast<int>(environment.options.iteration_limit);
  const RelaxationResult& conic = solve_conic(model, problem, limits, subproblems);
  duals = read_duals(form, conic);
  MethodResult result{Status::Optimal, conic.bound, "interior-point", 0, conic.iterations};

  if (conic.status == RelaxationStatus::Infeasible ||
      GapRule(environment.options).closed(incumbent.value(), conic.bound)) {
    return result;
  }
  if (conic.status == RelaxationStatus::Unbounded) {
    result.status = Status::Unbounded;
  } else if (environment.stop.reached()) {
    result.status = environment.stop.reason();
  } else if (limited && conic.status == RelaxationStatus::IterationLimit) {
    result.status = Status::IterationLimit;
  } else {
    environment.reporter.line("The conic solve left a gap; trying presolve and separation.");
    const MethodResult second = solve_auxiliary(problem, environment, incumbent);
    result.status = second.status;
    result.bound = std::max(result.bound, second.bound);
  }
  return result;
}

std::optional<Duals> duals_with_integers_fixed(const ScaledForm& form, std::span<const double> x,
                                               const Environment& environment,
                                               Incumbent& incumbent) {
  Subproblems subproblems(form.problem(), environment, incumbent);
  const RelaxationResult& conic = subproblems.solve_box(x, x, {});
  return conic.status == RelaxationStatus::Optimal ? read_duals(form, conic) : std::nullopt;
}

}  // namespace loxia
