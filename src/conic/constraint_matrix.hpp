#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "conic/program.hpp"

namespace loxia::conic {

/// A matrix laid out for repeated products. Long rows that share their columns form dense panels;
/// the rest is a flat list of entries, which has no branch per row to mispredict.
class ConstraintMatrix {
 public:
  void assign(const SparseRows& rows, int column_count);

  /// y += scale * A x.
  void add_product(const double* x, double scale, double* y);
  /// x += scale * A'y.
  void add_transposed_product(const double* y, double scale, double* x);
  std::int64_t product_work() const { return std::ssize(by_row_) + std::ssize(panel_values_) / 4; }

 private:
  struct Triplet {
    int row = 0;
    int column = 0;
    double value = 0;
  };
  struct DenseRows {
    int rows = 0;
    int columns = 0;
    std::size_t indices = 0;  ///< Its rows, then its columns, in `panel_indices_`.
    std::size_t values = 0;   ///< Row by row in `panel_values_`.
  };

  void close_panel(const SparseRows& rows);
  void sort_by_column(int column_count);

  // Each product runs through the order in which consecutive entries add to different sums.
  std::vector<Triplet> by_row_;
  std::vector<Triplet> by_column_;
  std::vector<DenseRows> panels_;
  std::vector<int> panel_indices_;
  std::vector<double> panel_values_;

  std::vector<int> open_rows_;
  ColumnSet open_columns_;
  std::vector<int> column_start_;
  std::vector<double> row_values_;
  std::vector<double> column_values_;
};

}  // namespace loxia::conic
