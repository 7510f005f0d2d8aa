#include "simplex/vertex.hpp"

#include "simplex/tuning.hpp"

namespace loxia::simplex {

Vertex::Vertex(std::span<const double> costs, std::span<const double> lower,
               std::span<const double> upper, const LpSettings& settings)
    : settings_(settings), tableau_(static_cast<int>(costs.size()), settings.careful) {
  set_costs(costs);
  now_.variables.resize(columns(), {.tolerance = static_cast<float>(settings.primal_tolerance),
                                    .status = BasisStatus::Free});
  now_.values.resize(columns());
  now_.weights.resize(columns(), 1);
  for (int j = 0; j < columns(); ++j) set_bounds(j, lower[j], upper[j]);
}

int Vertex::add_row(SparseView entries, double lower, double upper, double tolerance) {
  const int variable = tableau_.add_row(entries);
  now_.variables.push_back({.tolerance = static_cast<float>(tolerance)});
  least_tolerance_ = std::min(least_tolerance_, tolerance);
  now_.values.push_back(dot(entries, now_.values));
  now_.weights.push_back(1);
  set_bounds(variable, lower, upper);
  return variable;
}

void Vertex::remove_row(int variable) {
  const int last = size() - 1;
  Variable& v = now_.variables[variable];
  const auto renumber = [&](Buffer<int>& list, bool Variable::*listed) {
    if (!(v.*listed) && !(now_.variables[last].*listed)) return;
    list.keep([&](int item) { return item != variable; });
    std::ranges::replace(list, last, variable);
  };
  renumber(now_.suspects, &Variable::suspect);
  renumber(now_.unsettled, &Variable::unsettled);
  crossed_ -= v.lower > v.upper;
  v = now_.variables[last];
  now_.values[variable] = now_.values[last];
  now_.weights[variable] = now_.weights[last];
  now_.weights.pop_back();
  now_.variables.pop_back();
  now_.values.pop_back();
  tableau_.remove_row(variable);
}

void Vertex::set_bounds(int variable, double lower, double upper) {
  Variable& v = now_.variables[variable];
  crossed_ += (lower > upper) - (v.lower > v.upper);
  v.lower = lower;
  v.upper = upper;
  v.status == BasisStatus::Basic ? suspect(variable) : unsettle(variable);
}

void Vertex::set_costs(std::span<const double> costs) {
  costs_.assign(costs.begin(), costs.end());
  sparse_costs_.clear();
  for (int j = 0; j < columns(); ++j) {
    if (costs[j] != 0) sparse_costs_.push({j, costs[j]});
  }
  now_.shifted = saved_.shifted = true;
}

void Vertex::set_status(int variable, BasisStatus status) {
  if (now_.variables[variable].status == status) return;
  tableau_.set_basic(variable, status == BasisStatus::Basic);
  place(variable, status);
  status == BasisStatus::Basic ? suspect(variable) : unsettle(variable);
}

void Vertex::start_over() {
  for (int variable = 0; variable < size(); ++variable) {
    set_status(variable, variable < columns() ? BasisStatus::Free : BasisStatus::Basic);
    now_.variables[variable].dual = now_.values[variable] = 0;
    now_.weights[variable] = 1;
    variable < columns() ? unsettle(variable) : suspect(variable);
  }
  now_.shifted = now_.values_stale = true;
}

void Vertex::place(int variable, BasisStatus status) {
  Variable& v = now_.variables[variable];
  v.status = status;
  v.direction = 0;
  if (status == BasisStatus::Basic) {
    v.dual = 0;
  } else if (status != BasisStatus::Free && v.lower < v.upper) {
    v.direction = status == BasisStatus::Lower ? 1 : -1;
  }
}

void Vertex::unsettle(int variable) {
  if (!std::exchange(now_.variables[variable].unsettled, true)) now_.unsettled.push(variable);
}

void Vertex::suspect(int variable) {
  Variable& v = now_.variables[variable];
  if (violation(variable) > v.tolerance && !v.suspect) {
    v.suspect = true;
    now_.suspects.push(variable);
  }
}

std::span<const int> Vertex::infeasible() {
  work_ += 2 * kEntryWork * now_.suspects.size();
  now_.suspects.keep(
      [&](int variable) { return now_.variables[variable].suspect = is_infeasible(variable); });
  return now_.suspects;
}

void Vertex::refresh() {
  if (!tableau_.factorized()) refactorize();
  if (!now_.shifted) return;
  if (find_dual_residuals() > 1) absorb_dual_residuals();
  review_duals();
}

bool Vertex::refactorize() {
  bool regular = tableau_.factorized();
  for (auto misfits = tableau_.factorize(); !misfits.empty(); misfits = tableau_.factorize()) {
    for (const int variable : misfits) {
      set_status(variable, variable < columns() ? best_side(variable) : BasisStatus::Basic);
    }
    regular = false;
  }
  if (!regular) now_.shifted = now_.values_stale = true;
  return regular;
}

// The bound at which a nonbasic variable should sit. If it has two, the sign of its dual decides.
// If the dual is about zero, it stays at its present bound, or else goes to the nearer one.
BasisStatus Vertex::best_side(int variable) const {
  const Variable& v = now_.variables[variable];
  if (v.upper == kInfinity) return v.lower == -kInfinity ? BasisStatus::Free : BasisStatus::Lower;
  if (v.lower == -kInfinity) return BasisStatus::Upper;
  if (std::abs(v.dual) > settings_.dual_tolerance) {
    return v.dual > 0 ? BasisStatus::Lower : BasisStatus::Upper;
  }
  if (v.direction != 0) return v.status;
  const double value = now_.values[variable];
  return value - v.lower <= v.upper - value ? BasisStatus::Lower : BasisStatus::Upper;
}

void Vertex::settle() {
  moves_.clear();
  for (const int variable : now_.unsettled) {
    Variable& v = now_.variables[variable];
    v.unsettled = false;
    if (v.status == BasisStatus::Basic) continue;
    place(variable, best_side(variable));
    if (v.dual_violation() > settings_.dual_tolerance) perturb(variable);
    move_to_bound(variable);
  }
  work_ += 2 * kVisitWork * std::ssize(now_.unsettled) + kEntryWork * sparse_costs_.size();
  now_.unsettled.clear();
  // With stale values, the nonbasic rows miss their bounds by more than the moves above explain.
  // Their residuals cover both causes, so one correction from those replaces the moves.
  if (now_.values_stale) {
    if (find_primal_residuals() > 1) apply_moves();
    recompute_activities();
    now_.values_stale = false;
  } else {
    apply_moves();
  }
  now_.objective = true_objective();
}

double Vertex::true_objective() const { return dot(sparse_costs_, now_.values); }

void Vertex::perturb(int variable) {
  Variable& v = now_.variables[variable];
  v.dual = v.direction * kPerturbation * random_.uniform(1, 2);
  now_.shifted = true;
}

void Vertex::move_to_bound(int variable) {
  const double bound = now_.variables[variable].bound();
  const double move = bound - std::exchange(now_.values[variable], bound);
  if (move == 0) return;
  moves_.push({variable, move});
  now_.travel += std::abs(move);
  now_.objective += now_.variables[variable].dual * move;
}

// Scales small entries up, so that a solve does not drop them, and returns the factor that undoes
// it.
double Vertex::normalize(EntryBuffer& entries) {
  const double largest = std::max(kDropTolerance, largest_entry(entries));
  if (largest >= kLeastRightHandSide) return 1;
  const double scale = kLeastRightHandSide / largest;
  for (Entry& e : entries) e.value *= scale;
  return 1 / scale;
}

void Vertex::apply_moves() {
  if (moves_.empty()) return;
  const double step = normalize(moves_);
  tableau_.respond(moves_, response_);
  advance(response_, step);
}

void Vertex::advance(SparseView rates, double step) {
  double largest = 0;
  Variable* const variables = now_.variables.data();
  double* const values = now_.values.data();
  auto suspects = now_.suspects.append(rates.size());
  for (const auto [variable, rate] : rates) {
    const double value = values[variable] += step * rate;
    Variable& v = variables[variable];
    const bool violated = std::max(v.lower - value, value - v.upper) > v.tolerance;
    suspects.push_if(violated & !v.suspect, variable);
    v.suspect |= violated;
    largest = std::max(largest, std::abs(rate));
  }
  now_.suspects.commit(suspects);
  now_.travel += std::abs(step) * largest;
  work_ += 2 * kEntryWork * std::ssize(rates);
}

void Vertex::flip(std::span<const int> variables) {
  moves_.clear();
  for (const int variable : variables) {
    const bool at_lower = now_.variables[variable].status == BasisStatus::Lower;
    place(variable, at_lower ? BasisStatus::Upper : BasisStatus::Lower);
    move_to_bound(variable);
  }
  apply_moves();
}

void Vertex::primal_step(int entering, SparseView column, double step) {
  now_.values[entering] += step;
  now_.travel += std::abs(step);
  now_.objective += now_.variables[entering].dual * step;
  advance(column, step);
}

void Vertex::dual_step(int leaving, SparseView row, double step) {
  if (step == 0) return;
  for (const Entry& e : row) now_.variables[e.index].dual -= step * e.value;
  now_.variables[leaving].dual = step;
  work_ += kEntryWork * std::ssize(row);
}

void Vertex::exchange(int leaving, BasisStatus side, int entering, double pivot) {
  tableau_.exchange(leaving, entering, pivot);
  place(leaving, side);
  place(entering, BasisStatus::Basic);
  // While a row is nonbasic, its stored value is its bound, whatever error the solves have left in
  // its true activity. So a row that becomes basic has its activity computed afresh.
  if (const int row = entering - columns(); row >= 0) {
    now_.values[entering] = tableau_.matrix().dot(row, now_.values);
  }
  suspect(entering);
  const double bound = now_.variables[leaving].bound();
  const double miss = std::abs(now_.values[leaving] - bound);
  if (miss <= kResidualShare * now_.variables[leaving].tolerance) {
    now_.values[leaving] = bound;
    now_.travel += miss / kRoundOff;
  } else {
    unsettle(leaving);
  }
}

bool Vertex::has_dual_violation() const {
  return std::ranges::any_of(now_.unsettled, [&](int variable) {
    return now_.variables[variable].dual_violation() > settings_.dual_tolerance;
  });
}

double Vertex::dual_bound() {
  double bound = 0;
  for (const Variable& v : now_.variables) {
    if (v.dual == 0) continue;
    const double limit = v.dual > 0 ? v.lower : v.upper;
    const bool negligible = std::isinf(limit) && std::abs(v.dual) <= settings_.dual_tolerance;
    bound += v.dual * (negligible ? v.bound() : limit);
  }
  work_ += 3 * kEntryWork * size();
  return bound;
}

void Vertex::save() {
  // Worn factors are renewed first, or every solve from the saved basis would pay for their
  // updates.
  if (!tableau_.factorized() || tableau_.wear() > kWearAtSave) refactorize();
  refresh();
  tableau_.save();
  saved_ = now_;
  work_ += 2 * kEntryWork * size();
}

void Vertex::restore() {
  tableau_.restore();
  for (int j = 0; j < columns(); ++j) {
    const Variable& v = now_.variables[j];
    if (v.lower != saved_.variables[j].lower || v.upper != saved_.variables[j].upper) {
      changed_bounds_.push_back({j, v.lower, v.upper});
    }
  }
  const int crossed = crossed_;
  now_ = saved_;
  for (const auto& [column, lower, upper] : changed_bounds_) set_bounds(column, lower, upper);
  changed_bounds_.clear();
  crossed_ = crossed;
  work_ += 3 * kEntryWork * size();
}

}  // namespace loxia::simplex
