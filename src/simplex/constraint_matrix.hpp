#pragma once

#include <span>
#include <vector>

#include "simplex/buffers.hpp"
#include "simplex/list_arena.hpp"

namespace loxia::simplex {

/// The LP's matrix: every row by rows, and the basic rows also by columns, since only their
/// activities move in a pivot. Each operation on a row takes time in proportion to its length.
class ConstraintMatrix {
 public:
  struct Element {
    int index = 0;
    int twin = 0;  ///< The position of this element in the list of `index`.
    double value = 0;
  };

  explicit ConstraintMatrix(int columns) { columns_.reset(columns); }

  int columns() const { return columns_.size(); }
  int rows() const { return rows_.size(); }
  std::span<const Element> row(int row) const { return rows_[row]; }
  std::span<const Element> basic_rows_of(int column) const { return columns_[column]; }
  /// In no particular order.
  std::span<const int> nonbasic_rows() const { return nonbasic_rows_; }

  double dot(int row, std::span<const double> x) const {
    double sum = 0;
    for (const Element& e : rows_[row]) sum += e.value * x[e.index];
    return sum;
  }

  /// Returns the number of the new row, which is basic.
  int add_row(SparseView entries);
  /// The row must be basic. The last row takes its number.
  void remove_row(int row);
  void make_basic(int row);
  void make_nonbasic(int row);

 private:
  void link(int row);
  void unlink(int row);

  ListArena<Element> rows_;
  ListArena<Element> columns_;
  std::vector<int> nonbasic_rows_;
  std::vector<int> nonbasic_position_;  // By row; negative if basic.
  int nonzeros_ = 0;
};

}  // namespace loxia::simplex
