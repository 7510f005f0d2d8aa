#include "conic/reformulation.hpp"

namespace loxia::conic {
namespace {

/// The dual is solved if its Schur complements cost less than this share, and the cost matters.
constexpr double kDualShare = 0.5;
constexpr double kNegligibleSchurCost = 3e4;

}  // namespace

const ConicProgram& Reformulation::Rounds::apply(const ConicProgram& program) {
  const ConicProgram* current = &program;
  for (used_ = 0; used_ < std::ssize(rounds_) && rounds_[used_].apply(*current); ++used_) {
    current = &rounds_[used_].result();
  }
  return *current;
}

void Reformulation::Rounds::transfer(ConicSolution& pair) const {
  for (int k = 0; k < used_; ++k) rounds_[k].transfer(pair);
}

void Reformulation::Rounds::restore(ConicSolution& solution) {
  for (int k = used_ - 1; k >= 0; --k) rounds_[k].restore(solution);
}

const ConicProgram& Reformulation::apply(const ConicProgram& program) {
  const ConicProgram& primal = before_.apply(program);
  const double cost = dualization_.primal_cost(primal);
  is_dual_ = cost > kNegligibleSchurCost && dualization_.dual_cost(primal) < kDualShare * cost;
  return is_dual_ ? after_.apply(dualization_.apply(primal)) : primal;
}

void Reformulation::transfer(ConicSolution& pair) {
  before_.transfer(pair);
  if (!is_dual_) return;
  dualization_.transfer(pair);
  after_.transfer(pair);
}

void Reformulation::restore(ConicSolution& solution) {
  if (is_dual_) {
    after_.restore(solution);
    dualization_.restore(solution);
  }
  before_.restore(solution);
}

}  // namespace loxia::conic
