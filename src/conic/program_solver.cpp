#include "conic/program_solver.hpp"

#include <algorithm>

namespace loxia::conic {
namespace {

/// The dual is solved if its Schur complements cost less than this share, and the cost matters.
constexpr double kDualShare = 0.5;
constexpr double kNegligibleSchurCost = 3e4;
/// A dual ray is offered as a proof once its error is under this.
constexpr double kPromisingRay = 1e-4;
/// A ray is accepted unchecked at this share of the tolerance.
constexpr double kRayShare = 1e-2;

}  // namespace

const ConicProgram& ProgramSolver::substitute(const ConicProgram& program) {
  const ConicProgram* current = &program;
  for (rounds_ = 0; rounds_ < kSubstitutionRounds && substitutions_[rounds_].apply(*current);) {
    current = &substitutions_[rounds_++].result();
  }
  return *current;
}

const ConicProgram& ProgramSolver::reformulate(const ConicProgram& program) {
  const ConicProgram& primal = substitute(program);
  const double cost = dualization_.primal_cost(primal);
  dualized_ = cost > kNegligibleSchurCost && dualization_.dual_cost(program) < kDualShare * cost;
  return dualized_ ? substitute(dualization_.apply(program)) : primal;
}

const ConicSolution& ProgramSolver::solve(const ConicProgram& program,
                                          const ProgramSettings& settings, const Stop& stop) {
  scaling_.scale(reformulate(program), scaled_);
  method_.start(scaled_, settings.path, stop);
  best_ = method_.iterate();
  answered_ = false;
  const ConicStatus status = iterate(program, settings, stop);
  if (!answered_) extract(best_, status);
  solution_.iterations = iterations_;
  return solution_;
}

ConicStatus ProgramSolver::iterate(const ConicProgram& program, const ProgramSettings& settings,
                                   const Stop& stop) {
  Convergence convergence(program, settings.tolerance);
  const auto unless_solved = [&](ConicStatus status) {
    return convergence.is_acceptable() ? ConicStatus::Optimal : status;
  };
  for (iterations_ = 0;; ++iterations_) {
    Optimality state = measure_optimality(scaled_, scaling_, method_);
    if (dualized_) state = state.swapped();
    if (convergence.record(state)) best_ = method_.iterate();
    answered_ = !convergence.is_acceptable() && found_ray(state, settings);
    if (answered_) return solution_.status;
    if (convergence.is_finished()) return unless_solved(ConicStatus::Failed);
    if (stop.reached() || !method_.linearize(stop)) {
      return unless_solved(stop.reached() ? ConicStatus::Limit : ConicStatus::Failed);
    }
    answered_ = state.dual.objective >= settings.cutoff && proves_cutoff(settings);
    if (answered_) return solution_.status;
    if (iterations_ >= settings.iterations) {
      // Feasible multipliers prove a bound even this early.
      if (!convergence.is_acceptable() && method_.remove_residual(dualized_, trial_))
        best_ = trial_;
      return unless_solved(ConicStatus::Limit);
    }
    if (method_.step() == 0) return unless_solved(ConicStatus::Failed);
  }
}

bool ProgramSolver::found_ray(const Optimality& state, const ProgramSettings& settings) {
  const double accepted = kRayShare * settings.tolerance;
  if (state.dual.ray <= (settings.is_proof ? kPromisingRay : accepted)) {
    extract(method_.iterate(), ConicStatus::Infeasible);
    if (!settings.is_proof || settings.is_proof(solution_)) return true;
  }
  if (state.primal.ray > accepted) return false;
  extract(method_.iterate(), ConicStatus::Unbounded);
  return true;
}

// Without its residual the iterate proves more, and needs no bounds on the columns to do so.
bool ProgramSolver::proves_cutoff(const ProgramSettings& settings) {
  if (!settings.is_proof) return false;
  const bool feasible = method_.remove_residual(dualized_, trial_);
  return settings.is_proof(extract(feasible ? trial_ : method_.iterate(), ConicStatus::Limit));
}

const ConicSolution& ProgramSolver::extract(const Iterate& point, ConicStatus status) {
  const bool ray = status == ConicStatus::Infeasible || status == ConicStatus::Unbounded;
  const double divisor = ray ? point.kappa : point.tau;
  const double primal_unit = 1 / (divisor * scaling_.rhs_factor());
  const double dual_unit = 1 / (divisor * scaling_.cost_factor());
  solution_.status = dualized_ ? dual_status(status) : status;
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
  for (int round = rounds_ - 1; round >= 0; --round) substitutions_[round].restore(solution_);
  if (dualized_) dualization_.restore(solution_);
  return solution_;
}

}  // namespace loxia::conic
