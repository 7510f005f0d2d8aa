#include "simplex/constraint_matrix.hpp"

namespace loxia::simplex {

int ConstraintMatrix::add_row(SparseView entries) {
  constexpr int kMaxSpareFactor = 3;
  if (rows_.footprint() / kMaxSpareFactor > nonzeros_ + rows()) rows_.compact();
  const int row = rows();
  rows_.add_list();
  nonbasic_position_.push_back(-1);
  rows_.reserve(row, static_cast<int>(entries.size()));
  for (const Entry& e : entries) rows_.push(row, {e.index, 0, e.value});
  nonzeros_ += rows_.length(row);
  link(row);
  return row;
}

void ConstraintMatrix::remove_row(int row) {
  unlink(row);
  nonzeros_ -= rows_.length(row);
  rows_.remove_list(row);
  nonbasic_position_[row] = nonbasic_position_.back();
  nonbasic_position_.pop_back();
  if (row == rows()) return;
  if (nonbasic_position_[row] >= 0) {
    nonbasic_rows_[nonbasic_position_[row]] = row;
  } else {
    for (const Element& e : rows_[row]) columns_[e.index][e.twin].index = row;
  }
}

void ConstraintMatrix::make_basic(int row) {
  link(row);
  const int last = nonbasic_rows_.back();
  nonbasic_position_[last] = nonbasic_position_[row];
  nonbasic_rows_[nonbasic_position_[row]] = last;
  nonbasic_rows_.pop_back();
  nonbasic_position_[row] = -1;
}

void ConstraintMatrix::make_nonbasic(int row) {
  unlink(row);
  nonbasic_position_[row] = static_cast<int>(nonbasic_rows_.size());
  nonbasic_rows_.push_back(row);
}

void ConstraintMatrix::link(int row) {
  int position = 0;
  for (Element& e : rows_[row]) {
    e.twin = columns_.length(e.index);
    columns_.push(e.index, {row, position++, e.value});
  }
}

void ConstraintMatrix::unlink(int row) {
  for (const Element& e : rows_[row]) {
    const Element& last = columns_[e.index].back();
    rows_[last.index][last.twin].twin = e.twin;
    columns_.erase(e.index, e.twin);
  }
}

}  // namespace loxia::simplex
