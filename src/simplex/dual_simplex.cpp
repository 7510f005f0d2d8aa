#include "simplex/dual_simplex.hpp"

#include <algorithm>
#include <cmath>

#include "simplex/tuning.hpp"

namespace loxia::simplex {

LpStatus DualSimplex::run(double cutoff, PivotBudget& budget) {
  postponed_.clear();
  degenerate_pivots_ = 0;
  pivots_at_correction_ = budget.pivots();
  pricing_.start();
  int next_cutoff_test = 0;
  for (int cutoff_test_gap = 1;;) {
    if (vertex_.tableau().wear() >= 1) renew_factors(budget, false);
    int leaving = pricing_.choose(postponed_);
    const bool last_resort = leaving < 0;
    if (last_resort && vertex_.is_feasible()) return LpStatus::Optimal;
    if (vertex_.objective() > cutoff && budget.pivots() >= next_cutoff_test) {
      if (proves_cutoff(cutoff)) return LpStatus::Cutoff;
      next_cutoff_test = budget.pivots() + (cutoff_test_gap *= 2);
      continue;
    }
    if (const auto status = budget.refusal(vertex_.work())) return *status;

    if (last_resort) leaving = pricing_.choose({});
    if (leaving < 0) return LpStatus::Failed;
    switch (attempt(leaving, last_resort)) {
      case Attempt::Pivoted:
        budget.count_pivot();
        postponed_.clear();
        if (last_resort) renew_factors(budget, true);
        break;
      case Attempt::Infeasible:
        return LpStatus::Infeasible;
      case Attempt::Inaccurate:
        renew_factors(budget, true);
        break;
      case Attempt::Postponed:
        if (last_resort) return LpStatus::Failed;
        postponed_.push_back(leaving);
        break;
    }
  }
}

// Refactorizes, and recomputes the solution if the basis had to be repaired. Otherwise the solution
// is corrected only if its accuracy is in doubt, or after many pivots. So a short solve leaves the
// correction to its end.
void DualSimplex::renew_factors(PivotBudget& budget, bool in_doubt) {
  if (!vertex_.refactorize()) {
    budget.count_repair();
    vertex_.tableau().take_care();
    vertex_.refresh();
    vertex_.settle();
  } else if (in_doubt || budget.pivots() >= pivots_at_correction_ + kUncorrectedPivots) {
    pivots_at_correction_ = budget.pivots();
    if (!vertex_.shifted()) vertex_.correct_duals();
    vertex_.settle();
    vertex_.correct_values();
  }
}

bool DualSimplex::proves_cutoff(double cutoff) {
  if (vertex_.correct_duals() && vertex_.dual_bound() > cutoff) return true;
  vertex_.settle();
  return false;
}

DualSimplex::Attempt DualSimplex::attempt(int leaving, bool last_resort) {
  Tableau& tableau = vertex_.tableau();
  const bool fresh = tableau.updates() == 0;
  if (last_resort && !fresh) return Attempt::Inaccurate;
  const double sign = vertex_.values()[leaving] < vertex_[leaving].lower ? 1 : -1;
  tableau.row(leaving, row_);
  for (;;) {
    const Entry entering =
        long_step_.choose(vertex_, leaving, row_, sign, last_resort ? kLeastPivot : kZeroPivot);
    if (entering.index < 0) {
      if (confirm_ray(leaving, sign)) return Attempt::Infeasible;
      return fresh ? Attempt::Postponed : Attempt::Inaccurate;
    }
    const double size = std::abs(entering.value);
    if (size < kSmallPivot && !last_resort) return Attempt::Postponed;

    tableau.column(entering.index, column_);
    const auto twin = std::ranges::find(column_, leaving, &Entry::index);
    const double error = twin == column_.end() ? size : std::abs(twin->value - entering.value);
    if (error <= (fresh ? kPivotNoise : kPivotDrift) * size) {
      pivot(leaving, sign, {entering.index, twin->value});
      return Attempt::Pivoted;
    }
    if (!fresh) return Attempt::Inaccurate;
    if (!last_resort) return Attempt::Postponed;
    row_.keep([&](const Entry& e) { return e.index != entering.index; });
  }
}

// If no variable can enter, the tableau row should prove the LP infeasible. It carries the errors
// of the factors, so only its multipliers for the rows are kept, as a Farkas ray in `row_`. The
// rest of the proof is worked out again from the LP's data. Returns whether it holds.
bool DualSimplex::confirm_ray(int leaving, double sign) {
  const int columns = vertex_.columns();
  const auto limit = [&](int variable, double slope) {
    return slope > 0 ? vertex_[variable].lower : vertex_[variable].upper;
  };
  for (Entry& e : row_) e.value *= -sign;
  row_.push({leaving, sign});
  row_.keep(
      [&](const Entry& e) { return e.index >= columns && std::isfinite(limit(e.index, e.value)); });
  slopes_.assign(columns, 0);
  double margin = 0;
  double largest = 1;
  for (const Entry& e : row_) {
    const auto row = vertex_.tableau().matrix().row(e.index - columns);
    for (const auto& element : row) slopes_[element.index] -= e.value * element.value;
    margin += e.value * limit(e.index, e.value);
    largest = std::max(largest, std::abs(e.value));
    vertex_.count_work(kVisitWork + kEntryWork * std::ssize(row));
  }
  for (int j = 0; j < columns; ++j) {
    if (slopes_[j] == 0) continue;
    const double at = limit(j, slopes_[j]);
    const bool round_off = std::isinf(at) && std::abs(slopes_[j]) <= kZeroPivot * largest;
    margin += slopes_[j] * (round_off ? vertex_.values()[j] : at);
  }
  vertex_.count_work(2 * kEntryWork * columns);
  return margin > kHarrisShare * vertex_[leaving].tolerance;
}

void DualSimplex::pivot(int leaving, double sign, Entry entering) {
  pricing_.update(leaving, row_, entering, column_);

  vertex_.flip(long_step_.flips());
  const double target = sign > 0 ? vertex_[leaving].lower : vertex_[leaving].upper;
  vertex_.primal_step(entering.index, column_,
                      (target - vertex_.values()[leaving]) / entering.value);
  // The ratio test may choose a variable whose dual has slightly the wrong sign, which would make
  // the step go backwards. The step is then zero, as if a cost shift had made that dual zero.
  const double dual = vertex_[entering.index].dual;
  vertex_.dual_step(leaving, row_, sign * std::max(0.0, sign * dual / entering.value));
  const bool was_free = vertex_[entering.index].status == BasisStatus::Free;
  vertex_.exchange(leaving, sign > 0 ? BasisStatus::Lower : BasisStatus::Upper, entering.index,
                   entering.value);

  if (std::abs(dual) > vertex_.settings().dual_tolerance) {
    degenerate_pivots_ = 0;
  } else if (!was_free && ++degenerate_pivots_ >= kStallPivots) {
    perturb_degenerate_duals();
  }
}

void DualSimplex::perturb_degenerate_duals() {
  for (int variable = 0; variable < vertex_.size(); ++variable) {
    const Variable& v = vertex_[variable];
    if (v.direction != 0 && v.direction * v.dual < kPerturbation) vertex_.perturb(variable);
  }
  vertex_.count_work(3 * kEntryWork * vertex_.size());
  degenerate_pivots_ = 0;
}

}  // namespace loxia::simplex
