#include "conic/smooth/quadratic_solver.hpp"

#include <algorithm>

#include "conic/smooth/quadratic_interior_point.hpp"
#include "conic/smooth/smooth_check.hpp"
#include "linalg/dense_kernels.hpp"
#include "support/long_work.hpp"

namespace loxia::conic {
namespace {

constexpr int kMostQuadraticSteps = 150;
/// The method has stalled after so many steps that do not lower the least error by a tenth: the
/// first number while that is not usable, and then the second.
constexpr int kIdleStepsWhenFar = 15;
constexpr int kIdleStepsWhenNear = 2;
/// In units where values should be near one.
constexpr double kFarthestValue = 1e4;
constexpr double kMostCancellation = 1e6;
/// Each is tried if the one before has left the method far out.
constexpr double kDampings[] = {0, 1e-2, 1e4, 1e10};

struct BestIterate {
  double error = kInfinity;
  std::vector<double> point;
  std::vector<double> multipliers;
};

double usable_error(double tolerance) { return std::max(tolerance, tolerance::kFeasibility); }

// Whether the function's terms at x cancel so far that its value has too few digits left.
bool has_cancelled(const SmoothFunction& function, std::span<const double> x) {
  SmoothFunction::Value at;
  function.evaluate(x, at);
  double value = std::abs(at.value) + std::abs(function.constant);
  double terms = 0;
  for (std::size_t j = 0; j < x.size(); ++j) terms += std::abs(function.cost[j] * x[j]);
  for (int k = 0; k < function.arguments.size(); ++k) {
    double size = 0;
    for (const Entry& e : function.arguments[k]) size += std::abs(e.value * x[e.index]);
    terms += size * size;
    value += function.offsets[k] * function.offsets[k];
  }
  return terms > kMostCancellation * value;
}

// Where the optimal points go on and on, the barrier drives the method after them. Far out, any
// miss is small beside the terms, so its error says nothing there.
bool is_far_out(const SmoothForm& form, std::span<const double> x) {
  return !x.empty() && (dense::max_norm(x) > kFarthestValue || has_cancelled(form.function, x));
}

// Goes on until the best iterate so far meets the tolerance, or the method stalls.
void advance(QuadraticInteriorPoint& method, double tolerance, const Stop& stop, BestIterate& best,
             int& steps) {
  for (int idle = 0; steps < kMostQuadraticSteps; ++steps) {
    idle = method.error() < 0.9 * best.error ? 0 : idle + 1;
    if (method.error() < best.error) best = {method.error(), method.point(), method.multipliers()};
    const bool is_near = best.error <= usable_error(tolerance);
    if (best.error <= tolerance || idle > (is_near ? kIdleStepsWhenNear : kIdleStepsWhenFar) ||
        stop.reached() || !method.step(stop))
      return;
  }
}

struct Run {
  /// One for each tolerance, as far as they were met.
  std::vector<BestIterate> iterates;
  int steps = 0;
  std::int64_t work = 0;
};

Run run_method(const SmoothForm& form, std::span<const Interval> limits,
               std::span<const double> tolerances, const Stop& stop) {
  Run run;
  for (const double damping : kDampings) {
    QuadraticInteriorPoint method(form, limits, damping);
    run.iterates.clear();
    BestIterate best;
    int steps = 0;
    const bool has_started = method.start(stop);
    for (const double tolerance : tolerances) {
      if (has_started) advance(method, tolerance, stop, best, steps);
      if (best.error > usable_error(tolerance) || is_far_out(form, best.point)) break;
      run.iterates.push_back(best);
    }
    run.steps += steps;
    run.work += method.work();
    if (stop.reached() || !is_far_out(form, best.point)) break;
  }
  return run;
}

}  // namespace

std::optional<SmoothForm> quadratic_form_of(const Problem& problem) {
  std::optional<SmoothForm> form = SmoothForm::of(problem);
  if (form && (!form->function.is_quadratic() || form->norm_weight > 0 || form->columns.empty()))
    form.reset();
  return form;
}

BoxResult solve_quadratic(const Problem& problem, const SmoothForm& form, Box box, double tolerance,
                          const Stop& stop) {
  BoxResult result;
  const bool finished = run_within(stop, 0, [&] {
    SmoothCheck check(problem, form, true);
    if (!check.load(box)) return;
    const Run run = run_method(form, check.limits(), {&tolerance, 1}, stop);
    result.iterations += run.steps;
    result.work += run.work;
    if (run.iterates.empty()) return;
    const BestIterate& best = run.iterates[0];
    SmoothFunction::Value at;
    form.function.evaluate(best.point, at);
    check.check_pair({best.point, at, best.multipliers, at.slopes}, usable_error(tolerance),
                     kInfinity, result);
  });
  if (!finished) result.status = BoxStatus::Stopped;
  return result;
}

QuadraticPath follow_quadratic(const Problem& problem, const SmoothForm& form,
                               std::span<const double> tolerances, const Stop& stop) {
  std::vector<Interval> limits;
  limits.reserve(form.columns.size() + form.rows.size());
  for (const int j : form.columns) limits.push_back({problem.lower[j], problem.upper[j]});
  for (const int i : form.rows) limits.push_back({problem.row_lower[i], problem.row_upper[i]});
  QuadraticPath path;
  if (!std::ranges::all_of(limits, [](Interval range) { return range.lower <= range.upper; }))
    return path;
  run_within(stop, 0, [&] {
    const Run run = run_method(form, limits, tolerances, stop);
    path.iterations = run.steps;
    path.work = run.work;
    if (stop.reached()) return;
    for (const BestIterate& best : run.iterates) {
      SmoothFunction::Value at;
      form.function.evaluate(best.point, at);
      form.lift_point(problem, best.point, at, path.points.emplace_back());
    }
  });
  return path;
}

}  // namespace loxia::conic
