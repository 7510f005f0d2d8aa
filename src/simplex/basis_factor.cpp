#include "simplex/basis_factor.hpp"

#include <algorithm>
#include <cmath>

#include "simplex/tuning.hpp"

namespace loxia::simplex {

bool BasisFactor::factorize(Factorizer& factorizer, const ConstraintMatrix& matrix,
                            std::span<const int> nonbasic, double threshold) {
  updates_.clear();
  row_etas_.clear();
  const bool regular = factorizer.factorize(matrix, nonbasic, threshold, lu_);
  factorization_work_ = factorizer.work();
  work_ += factorization_work_;
  if (!regular) return false;
  for (int slot = 0; slot < order(); ++slot) assign_slot(lu_.variable_at[slot], slot);
  vector_.grow(order());
  fresh_upper_nonzeros_ = lu_.upper_columns.nonzeros();
  return true;
}

void BasisFactor::assign_slot(int variable, int slot) {
  if (variable >= slot_of_variable_.size()) slot_of_variable_.resize(variable + 1);
  slot_of_variable_[variable] = slot;
}

void BasisFactor::solve(SparseView rhs, std::vector<Entry>& y) {
  std::int64_t work = 3 * vector_.words() + row_etas_.nonzeros() + kVisitWork * updates();
  for (const Entry& e : rhs) vector_.add(lu_.slot_of_column[e.index], e.value);
  vector_.ascend(lu_.first_lower, [&](int slot, double value) {
    if (std::abs(value) <= kDropTolerance) return;
    const SparseView column = lu_.lower_columns[slot];
    vector_.add(column, -value);
    work += kVisitWork + std::ssize(column);
  });

  for (int k = 0; k < updates(); ++k) {
    double sum = 0;
    for (const Entry& e : row_etas_[k]) sum += e.value * vector_[e.index];
    vector_[updates_[k].retired_slot] = 0;
    if (std::abs(sum) > kDropTolerance) vector_.add(order() + k, sum);
  }
  spike_.clear();
  vector_.ascend(0, [&](int slot, double value) {
    if (std::abs(value) > kDropTolerance) spike_.push_back({slot, value});
  });

  y.clear();
  vector_.drain([&](int slot, double value) {
    value *= lu_.inverse_diagonal[slot];
    if (std::abs(value) <= kDropTolerance) return;
    y.push_back({lu_.variable_at[slot], value});
    const SparseView column = lu_.upper_columns[slot];
    vector_.add(column, -value);
    work += kVisitWork + std::ssize(column);
  });
  work_ += work + 3 * kEntryWork * std::ssize(spike_);
}

template <class Observe>
void BasisFactor::solve_upper_transposed(int first, Observe observe) {
  std::int64_t work = vector_.words();
  vector_.ascend(first, [&](int slot, double& entry) {
    const double value = entry * lu_.inverse_diagonal[slot];
    if (std::abs(value) <= kDropTolerance) {
      entry = 0;
      return;
    }
    entry = value;
    observe(slot, value);
    const SparseView row = lu_.upper_rows[slot];
    vector_.add(row, -value);
    work += kVisitWork + std::ssize(row);
  });
  work_ += work;
}

void BasisFactor::finish_transposed(std::vector<Entry>& x) {
  std::int64_t work = vector_.words() + 2 * kEntryWork * updates();
  for (int k = updates() - 1; k >= 0; --k) {
    const double value = std::exchange(vector_[order() + k], 0);
    if (std::abs(value) <= kDropTolerance) continue;
    vector_.add(row_etas_[k], value);
    work += kVisitWork + std::ssize(row_etas_[k]);
  }
  x.clear();
  vector_.drain([&](int slot, double value) {
    if (std::abs(value) <= kDropTolerance) return;
    x.push_back({lu_.column_at[slot], value});
    const SparseView row = lu_.lower_rows[slot];
    vector_.add(row, -value);
    work += kVisitWork + std::ssize(row);
  });
  work_ += work;
}

void BasisFactor::solve_transposed(SparseView rhs, std::vector<Entry>& x) {
  for (const Entry& e : rhs) vector_.add(slot_of_variable_[e.index], e.value);
  solve_upper_transposed(0, [](int /*slot*/, double /*value*/) {});
  finish_transposed(x);
}

void BasisFactor::solve_transposed_unit(int variable, std::vector<Entry>& x) {
  slot_to_retire_ = slot_of_variable_[variable];
  inverse_row_.clear();
  vector_.add(slot_to_retire_, 1);
  solve_upper_transposed(slot_to_retire_, [&](int slot, double value) {
    inverse_row_.push_back({slot, value});
  });
  finish_transposed(x);
}

// With u the retired slot's row of U's inverse, u'U is a unit vector. So the combination u of U's
// rows is zero but for the spike, where it is the pivot: it becomes the new last row.
void BasisFactor::update(int variable, double pivot) {
  const int retired = slot_to_retire_;
  const int slot = order() + updates();
  const double inverse = std::exchange(lu_.inverse_diagonal[retired], 0);
  for (const Entry& e : inverse_row_) row_etas_.push(e.index, e.value / inverse);
  row_etas_.end_row();

  for (const Entry& e : spike_) {
    if (e.index == retired) continue;
    lu_.upper_columns.push(e.index, e.value);
    lu_.upper_rows.push(e.index, {slot, e.value});
  }
  lu_.upper_columns.end_row();
  if (lu_.upper_rows.size() == slot) lu_.upper_rows.add_list();
  lu_.inverse_diagonal.push_back(inverse / pivot);
  lu_.variable_at.push_back(variable);
  assign_slot(variable, slot);
  vector_.grow(slot + 1);

  const int spike_entries = lu_.upper_columns.nonzeros() - fresh_upper_nonzeros_;
  const std::int64_t added_work = (updates_.empty() ? 0 : updates_.back().added_work) +
                                  2 * kEntryWork * row_etas_.nonzeros() +
                                  kEntryWork * spike_entries + 2 * kVisitWork * updates();
  updates_.push_back({retired, inverse, added_work});
  work_ += kVisitWork * std::ssize(spike_) + 2 * kEntryWork * std::ssize(inverse_row_);
}

void BasisFactor::roll_back(int updates) {
  for (; updates_.size() > updates; updates_.pop_back()) {
    const Update& last = updates_.back();
    const SparseView spike = lu_.upper_columns[order() + this->updates() - 1];
    for (const Entry& e : spike) lu_.upper_rows.pop(e.index);
    lu_.inverse_diagonal[last.retired_slot] = last.inverse_diagonal;
    slot_of_variable_[lu_.variable_at[last.retired_slot]] = last.retired_slot;
    work_ += kVisitWork + std::ssize(spike);
  }
  row_etas_.truncate(updates);
  lu_.upper_columns.truncate(order() + updates);
  lu_.inverse_diagonal.resize(order() + updates);
  lu_.variable_at.resize(order() + updates);
}

double BasisFactor::wear() const {
  if (updates_.empty()) return 0;
  return static_cast<double>(updates_.back().added_work) / static_cast<double>(factorization_work_);
}

}  // namespace loxia::simplex
