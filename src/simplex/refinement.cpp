// The part of `Vertex` that checks its solution against the LP's data, and corrects it.

#include "simplex/tuning.hpp"
#include "simplex/vertex.hpp"

namespace loxia::simplex {

// Puts the moves that would bring the nonbasic rows back to their bounds in `moves_`.
void Vertex::find_primal_residuals() {
  const ConstraintMatrix& matrix = tableau_.matrix();
  const double allowed = kResidualShare * settings_.primal_tolerance;
  bool accurate = true;
  auto moves = moves_.overwrite(matrix.nonbasic_rows().size());
  for (const int i : matrix.nonbasic_rows()) {
    const int variable = columns() + i;
    const auto row = matrix.row(i);
    double residual = now_.values[variable];
    double magnitude = 0;
    for (const auto& e : row) {
      const double term = e.value * now_.values[e.index];
      residual -= term;
      magnitude += std::abs(term);
    }
    moves.push_if(residual != 0, {variable, residual});
    accurate &= std::abs(residual) <= allowed + kRoundOff * magnitude;
    work_ += kVisitWork + kEntryWork * std::ssize(row);
  }
  if (!accurate) moves_.commit(moves);
}

void Vertex::recompute_activities() {
  const ConstraintMatrix& matrix = tableau_.matrix();
  for (int variable = columns(); variable < size(); ++variable) {
    if (!tableau_.is_basic(variable)) continue;
    now_.values[variable] = matrix.dot(variable - columns(), now_.values);
    suspect(variable);
    work_ += kVisitWork + kEntryWork * std::ssize(matrix.row(variable - columns()));
  }
  now_.travel = 0;
}

bool Vertex::correct_values() {
  find_primal_residuals();
  for (int round = 0; round < kMaxRefinements && !moves_.empty(); ++round) {
    apply_moves();
    find_primal_residuals();
  }
  if (now_.travel > kMaxTravel) recompute_activities();
  now_.values_stale = false;
  return moves_.empty();
}

// Puts the part of the costs that the duals do not account for in `moves_`.
void Vertex::find_dual_residuals() {
  residuals_ = costs_;
  double largest_dual = 0;
  for (const int i : tableau_.matrix().nonbasic_rows()) {
    const double dual = now_.variables[columns() + i].dual;
    if (dual == 0) continue;
    const auto row = tableau_.matrix().row(i);
    for (const auto& e : row) residuals_[e.index] -= dual * e.value;
    largest_dual = std::max(largest_dual, std::abs(dual));
    work_ += kVisitWork + kEntryWork * std::ssize(row);
  }
  const double allowed = kResidualShare * settings_.dual_tolerance + kRoundOff * largest_dual;
  bool accurate = true;
  for (int j = 0; j < columns(); ++j) {
    const double dual = now_.variables[j].dual;
    residuals_[j] -= dual;
    accurate &= std::abs(residuals_[j]) <= allowed + kRoundOff * std::abs(dual);
  }
  work_ += 4 * kEntryWork * columns();
  moves_.clear();
  for (int j = 0; j < columns() && !accurate; ++j) {
    if (residuals_[j] != 0) moves_.push({j, residuals_[j]});
  }
}

bool Vertex::correct_duals() {
  find_dual_residuals();
  for (int round = 0; round < kMaxRefinements && !moves_.empty(); ++round) {
    tableau_.express(moves_, response_);
    for (const Entry& e : response_) {
      Variable& v = now_.variables[e.index];
      v.dual += e.value;
      if (std::abs(v.dual) <= kDropTolerance) v.dual = 0;
    }
    find_dual_residuals();
  }
  const auto review = [&](int variable) {
    if (now_.variables[variable].dual_violation() > settings_.dual_tolerance) unsettle(variable);
  };
  for (int j = 0; j < columns(); ++j) review(j);
  for (const int row : tableau_.matrix().nonbasic_rows()) review(columns() + row);
  now_.shifted = false;
  return moves_.empty();
}

}  // namespace loxia::simplex
