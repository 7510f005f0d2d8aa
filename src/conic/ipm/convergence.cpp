#include "conic/ipm/convergence.hpp"

#include <algorithm>
#include <cmath>

#include "linalg/dense_kernels.hpp"

namespace loxia::conic {
namespace {

/// The gap aimed at is relative to an objective of at least this size.
constexpr double kSmallObjective = 0.1;
/// The residuals may move the objective by these multiples of the gap.
constexpr double kResidualEffect = 5;
constexpr double kAcceptableEffect = 100;
/// An iterate whose relative error is under this is of use, whatever the tolerance.
constexpr double kUsableError = 1e-5;
/// The checked bound of an optimal iterate is within this many tolerances of its objective.
constexpr double kProvedGap = 20;
/// An iteration is idle unless some error falls to this share of its last milestone.
constexpr double kImprovement = 0.9;
constexpr double kPolishImprovement = 0.5;
constexpr int kIdleWhenAcceptable = 2;
constexpr int kIdleLimit = 12;

/// One side of the scaled program.
struct ScaledSide {
  std::span<const double> residual;
  std::span<const double> data;  ///< What tau multiplies in the residual, up to `data_sign`.
  double data_sign = 1;
  std::span<const double> partner;  ///< The other side's value for each entry.
  std::span<const double> scale;
  double factor = 1;
};

Optimality::Side measure_side(const ScaledSide& side, double tau, double objective_unit,
                              std::span<const double> slack, int slack_begin, int slack_end) {
  Optimality::Side result;
  for (int i = 0; i < std::ssize(side.residual); ++i) {
    const double size = std::abs(side.residual[i]);
    const double unscale = 1 / side.scale[i];
    const bool has_slack = i >= slack_begin && i < slack_end;
    result.largest = std::max(result.largest, size * unscale);
    result.violation =
        std::max(result.violation, (has_slack ? side.residual[i] - slack[i] : size) * unscale);
    result.total += size * unscale;
    result.weighted += size * std::abs(side.partner[i]);
  }
  const double unit = 1 / (side.factor * tau);
  result.largest *= unit;
  result.violation *= unit;
  result.total *= unit;
  result.weighted *= objective_unit / tau;
  return result;
}

double ray_error(const ScaledSide& side, double tau, double improvement) {
  if (!(improvement > 0)) return kInfinity;
  double largest = 0;
  for (std::size_t i = 0; i < side.residual.size(); ++i) {
    largest = std::max(largest, std::abs(side.residual[i] - side.data_sign * tau * side.data[i]));
  }
  return largest / improvement;
}

}  // namespace

Optimality Optimality::swapped() const {
  Optimality result{dual, primal};
  result.primal.objective = -dual.objective;
  result.dual.objective = -primal.objective;
  return result;
}

Optimality measure_optimality(const ConicProgram& scaled, const Equilibration& scaling,
                              const InteriorPoint& method) {
  const Iterate& point = method.iterate();
  const Residuals& r = method.residuals();
  const double tau = point.tau;
  const double unit = 1 / (scaling.rhs_factor() * scaling.cost_factor() * tau);
  const ScaledSide primal{r.primal, scaled.rhs, -1, point.z, scaling.row(), scaling.rhs_factor()};
  const ScaledSide dual{r.dual, scaled.cost, 1, point.x, scaling.column(), scaling.cost_factor()};
  Optimality result{measure_side(primal, tau, unit, point.s, scaled.zero_end, scaled.linear_end),
                    measure_side(dual, tau, unit, {}, 0, 0)};
  const double cost = dense::dot(scaled.cost, point.x);
  const double dual_cost = dense::dot(scaled.rhs, point.z);
  result.primal.objective = scaled.cost_constant + cost * unit;
  result.dual.objective = scaled.cost_constant - dual_cost * unit;
  result.primal.relative = dense::max_norm(r.primal) / std::max(tau, dense::max_norm(point.x));
  result.dual.relative = dense::max_norm(r.dual) / std::max(tau, dense::max_norm(point.z));
  if (point.kappa > tau) {
    result.primal.ray = ray_error(primal, tau, -cost);
    result.dual.ray = ray_error(dual, tau, -dual_cost);
  }
  return result;
}

Convergence::Convergence(const ConicProgram& program, double tolerance)
    : Convergence(tolerance, program.cost_constant, dense::max_norm(program.cost)) {}

bool Convergence::record(const Optimality& progress) {
  const auto& [primal, dual] = progress;
  double relative = primal.relative;
  double error = std::max(primal.relative, primal.violation);
  // Without a cost, z = 0 is optimal.
  if (cost_norm_ > 0) {
    const double gap = std::abs(primal.objective - dual.objective);
    const double effect = primal.weighted + dual.weighted + dual.total;
    const double size = std::min(std::abs(primal.objective), std::abs(dual.objective));
    const double variable_size = std::abs(primal.objective - constant_);
    relative = std::max(
        {relative, dual.relative,
         std::max(gap, effect / kAcceptableEffect) / std::max({1.0, size, variable_size})});
    error = std::max({error, relative, dual.largest / (kResidualEffect * cost_norm_),
                      std::max(gap, effect / kResidualEffect) / std::max(kSmallObjective, size)});
  }
  error /= tolerance_;
  const double ray = std::min(primal.ray, dual.ray);
  const bool acceptable = relative <= tolerance_ && std::isfinite(error + primal.objective);
  const double share = acceptable_ ? kPolishImprovement : kImprovement;
  const auto passes = [&](double value, double& milestone) {
    const bool passed = value < share * milestone;
    if (passed) milestone = value;
    return passed;
  };
  bool improved = passes(error, error_milestone_);
  if (!acceptable_) {
    improved |= passes(relative, relative_milestone_);
    improved |= passes(ray, ray_milestone_);
    if (acceptable) error_milestone_ = error;
  }
  idle_ = improved || acceptable > acceptable_ ? 0 : idle_ + 1;
  if (acceptable == acceptable_ ? !(error < best_) : acceptable_) return false;
  acceptable_ = acceptable;
  best_ = error;
  return true;
}

void Convergence::raise_aim() { aim_ = kPolishImprovement * best_; }

bool Convergence::came_near() const { return relative_milestone_ <= kUsableError; }

bool Convergence::is_stalled() const {
  return idle_ >= (acceptable_ ? kIdleWhenAcceptable : kIdleLimit);
}

double Convergence::bound_wanted(const Optimality& state) const {
  if (cost_norm_ == 0) return -kInfinity;
  const double size = std::max(1.0, std::abs(state.primal.objective));
  return state.primal.objective - kProvedGap * tolerance_ * size;
}

}  // namespace loxia::conic
