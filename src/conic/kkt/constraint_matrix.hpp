#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "conic/kkt/psd_coefficients.hpp"
#include "conic/kkt/rank_one_columns.hpp"
#include "conic/program/program.hpp"
#include "linalg/buckets.hpp"

namespace loxia::conic {

/// A program's matrix, laid out for repeated products. Dense coefficients of rank one in a PSD
/// block are kept as factors, and long rows that share their columns form dense panels. The rest is
/// a flat list of entries, which has no branch per row to mispredict.
class ConstraintMatrix {
 public:
  void assign(const ConicProgram& program);
  std::span<const PsdCoefficients> blocks() const { return blocks_.all(); }

  /// y += scale * A x.
  void add_product(const double* x, double scale, double* y);
  /// x += scale * A'y.
  void add_transposed_product(const double* y, double scale, double* x);
  std::int64_t product_work() const;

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

  void add_factored(const PsdCoefficients& block);
  void add_rows(const SparseRows& rows, int first, int end);
  void close_panel(const SparseRows& rows);

  PsdBlocks blocks_;
  std::vector<RankOneColumns> factored_;  ///< With spare ones after the count.
  std::size_t factored_count_ = 0;

  // Each product runs through the order in which consecutive entries tend to add to different sums.
  std::vector<Triplet> by_row_;
  Buckets<Triplet> by_column_;
  std::vector<DenseRows> panels_;
  std::vector<int> panel_indices_;
  std::vector<double> panel_values_;

  std::vector<int> open_rows_;
  ColumnSet open_columns_;
  std::vector<double> row_values_;
  std::vector<double> column_values_;
};

}  // namespace loxia::conic
