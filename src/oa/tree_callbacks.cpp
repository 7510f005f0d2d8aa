#include "oa/tree_callbacks.hpp"

#include <algorithm>

namespace loxia {
namespace {

// A solver may show a point several times before the new rows take effect. After this many repeats
// it evidently regards the rows as satisfied, and is allowed to accept the point.
constexpr int kMostCallsAtOnePoint = 5;
// On a face of a cone, separation may go on without end.
constexpr int kMostCallsWithoutNewIntegers = 2000;

}  // namespace

TreeCallbacks::TreeCallbacks(Refiner& refiner, OuterModel& model, const Incumbent& incumbent)
    : refiner_(refiner), model_(model), incumbent_(incumbent) {}

bool TreeCallbacks::is_stuck(std::span<const double> x) {
  same_point_calls_ = std::ranges::equal(x, last_point_) ? same_point_calls_ + 1 : 0;
  last_point_.assign(x.begin(), x.end());
  const bool is_new = refiner_.assignment_count() > assignments_;
  calls_without_new_integers_ = is_new ? 0 : calls_without_new_integers_ + 1;
  assignments_ = refiner_.assignment_count();
  return same_point_calls_ >= kMostCallsAtOnePoint ||
         calls_without_new_integers_ >= kMostCallsWithoutNewIntegers;
}

std::vector<Row> TreeCallbacks::lazy_rows(std::span<const double> x) {
  if (is_stuck(x)) return {};
  std::vector<Cut> cuts = refiner_.recall(x);
  if (cuts.empty() && refiner_.violated_lazy_rows(x).empty()) {
    Refinement found;
    const bool cut_off = refiner_.refine(x, found);
    model_.add(found);
    if (cut_off) cuts = std::move(found.cuts);
  }
  std::ranges::move(refiner_.violated_lazy_rows(x), std::back_inserter(cuts));
  std::vector<Row> rows;
  for (const Cut& cut : cuts) {
    if (!cut.entries.empty()) rows.push_back(model_.to_row(cut));
  }
  return rows;
}

std::vector<double> TreeCallbacks::heuristic() {
  if (incumbent_.value() >= value_passed_) return {};
  value_passed_ = incumbent_.value();
  return refiner_.lifted_incumbent();
}

}  // namespace loxia
