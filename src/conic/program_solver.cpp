#include "conic/program_solver.hpp"

#include <algorithm>

namespace loxia::conic {
namespace {

/// A dual ray is offered as a proof once its error is under this.
constexpr double kPromisingRay = 1e-4;
/// With tau and kappa both under this, there is neither a solution nor a ray to find.
constexpr double kVanished = 1e-11;
/// A ray is accepted unchecked at this share of the tolerance.
constexpr double kRayShare = 1e-2;

}  // namespace

const ConicSolution& ProgramSolver::solve(const ConicProgram& program,
                                          const ProgramSettings& settings, const Stop& stop) {
  scaling_.scale(reformulation_.apply(program), scaled_);
  method_.start(scaled_, settings.path);
  iterations_ = 0;
  const bool warm = settings.guess != nullptr && start_near(*settings.guess);
  Convergence convergence(program, settings.tolerance);
  ConicStatus status = iterate(convergence, settings, stop);
  if (warm && status == ConicStatus::Failed && !convergence.came_near()) {
    method_.move_to_center();
    convergence = Convergence(program, settings.tolerance);
    status = iterate(convergence, settings, stop);
  }
  if (!answered_) extract(best_, status);
  solution_.iterations = iterations_;
  return solution_;
}

ConicStatus ProgramSolver::iterate(Convergence& convergence, const ProgramSettings& settings,
                                   const Stop& stop) {
  const auto unless_solved = [&](ConicStatus status) {
    return convergence.is_acceptable() ? ConicStatus::Optimal : status;
  };
  best_ = method_.iterate();
  for (;; ++iterations_) {
    Optimality state = measure_optimality(scaled_, scaling_, method_);
    if (reformulation_.is_dual()) state = state.swapped();
    if (convergence.record(state)) best_ = method_.iterate();
    answered_ = !convergence.is_acceptable() && found_ray(state, settings);
    if (answered_) return solution_.status;
    if (convergence.reached_aim() && settings.proves && !method_.is_symmetric() &&
        !settings.proves(extract(best_, ConicStatus::Optimal), 0)) {
      convergence.raise_aim();
    }
    const bool at_aim = convergence.reached_aim();
    const double wanted = at_aim ? convergence.bound_wanted(state) : settings.cutoff;
    if (at_aim && (wanted == -kInfinity || !settings.proves)) return ConicStatus::Optimal;
    const bool promising = settings.proves && (at_aim || state.dual.objective >= wanted);
    const ConicStatus proven = at_aim ? ConicStatus::Optimal : ConicStatus::Limit;
    if (promising && proves(method_.iterate(), wanted, settings)) return proven;
    const bool ill_posed = std::max(method_.iterate().tau, method_.iterate().kappa) < kVanished;
    if (convergence.is_stalled() || ill_posed) return unless_solved(ConicStatus::Failed);
    if (stop.reached() || !method_.linearize(stop)) {
      return unless_solved(stop.reached() ? ConicStatus::Limit : ConicStatus::Failed);
    }
    // Without their residual, multipliers prove a bound even on unbounded columns.
    const bool last = iterations_ >= settings.iterations;
    if ((promising || last) && method_.remove_residual(reformulation_.is_dual(), trial_)) {
      if (promising && proves(trial_, wanted, settings)) return proven;
      if (last && !convergence.is_acceptable()) best_ = trial_;
    }
    if (last) return unless_solved(ConicStatus::Limit);
    if (method_.step() == 0) return unless_solved(ConicStatus::Failed);
  }
}

bool ProgramSolver::found_ray(const Optimality& state, const ProgramSettings& settings) {
  const double accepted = kRayShare * settings.tolerance;
  if (state.dual.ray <= (settings.proves ? kPromisingRay : accepted)) {
    extract(method_.iterate(), ConicStatus::Infeasible);
    if (!settings.proves || settings.proves(solution_, kInfinity)) return true;
  }
  if (state.primal.ray > accepted) return false;
  extract(method_.iterate(), ConicStatus::Unbounded);
  return !settings.proves || settings.proves(solution_, -kInfinity);
}

// A point that does becomes the answer.
bool ProgramSolver::proves(const Iterate& point, double bound, const ProgramSettings& settings) {
  if (!settings.proves(extract(point, ConicStatus::Limit), bound)) return false;
  best_ = point;
  return true;
}

bool ProgramSolver::start_near(const ConicSolution& guess) {
  solution_ = guess;
  reformulation_.transfer(solution_);
  trial_.x = solution_.x;
  trial_.s = solution_.s;
  trial_.z = solution_.z;
  for (std::size_t j = 0; j < trial_.x.size(); ++j) {
    trial_.x[j] *= scaling_.rhs_factor() / scaling_.column()[j];
  }
  for (std::size_t i = 0; i < trial_.s.size(); ++i) {
    trial_.s[i] *= scaling_.rhs_factor() * scaling_.row()[i];
    trial_.z[i] *= scaling_.cost_factor() / scaling_.row()[i];
  }
  return method_.move_towards(trial_);
}

const ConicSolution& ProgramSolver::extract(const Iterate& point, ConicStatus status) {
  const bool ray = status == ConicStatus::Infeasible || status == ConicStatus::Unbounded;
  const double divisor = ray ? point.kappa : point.tau;
  const double primal_unit = 1 / (divisor * scaling_.rhs_factor());
  const double dual_unit = 1 / (divisor * scaling_.cost_factor());
  solution_.status = reformulation_.is_dual() ? dual_status(status) : status;
  solution_.x.resize(point.x.size());
  solution_.s.resize(point.s.size());
  solution_.z.resize(point.z.size());
  for (std::size_t j = 0; j < point.x.size(); ++j) {
    solution_.x[j] = primal_unit * scaling_.column()[j] * point.x[j];
  }
  for (std::size_t i = 0; i < point.s.size(); ++i) {
    solution_.s[i] = primal_unit * point.s[i] / scaling_.row()[i];
    solution_.z[i] = dual_unit * scaling_.row()[i] * point.z[i];
  }
  reformulation_.restore(solution_);
  return solution_;
}

}  // namespace loxia::conic
