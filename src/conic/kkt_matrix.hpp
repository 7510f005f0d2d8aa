#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "conic/product_barrier.hpp"
#include "conic/program.hpp"
#include "conic/psd_schur.hpp"
#include "conic/structure_memory.hpp"
#include "linalg/dense_ldl.hpp"
#include "linalg/sparse_ldl.hpp"

namespace loxia::conic {

enum class KktPath { Cheapest, Dense, Sparse };

/// The quasi-definite matrix that stands for A'P A, and its factors.
///
/// P is a sum of terms: a diagonal, a few of rank one per cone, and the PSD blocks. A term that
/// fills little is added into the leading block, which has one index per column. Any other term
/// w a a' borders that block with an index of its own, as [. a; a' -1/w]; an equation is such a
/// term with infinite w. A term that borders the shared structure stays there when it gets shorter,
/// as the structure has no room for its fill.
class KktMatrix {
 public:
  /// The rank-one terms of one cone.
  struct ConeTerms {
    const LowRankBarrier* barrier = nullptr;
    int first = 0;     ///< Its first row.
    int border = -1;   ///< The index of its first term; -1 if they are added in.
    int columns = 0;   ///< How many its rows touch.
    int position = 0;  ///< Its first in the pattern.
    int entries = 0;   ///< Its first in `cone_entries_`.
    int entries_end = 0;
    int gram = -1;  ///< Where G'G starts in `gram_`, if the diagonal of P is added through that.
  };

  /// The first three arguments must stay as they are until the next call. A program without keys
  /// replaces all that `structure` holds.
  void analyze(const ConicProgram& program, const ProductBarrier& barrier,
               std::span<const PsdCoefficients> blocks, StructureMemory& structure, KktPath path);
  /// Makes room in `structure` for the matrix of a program with keys.
  static void reserve(const ConicProgram& program, StructureMemory& structure);
  /// Until the next `analyze`, regularizes more. That takes more refinement, but round-off can no
  /// longer swamp the pivots of dependent columns.
  void strengthen();
  /// At the point that the barrier was scaled at. The regularization of the columns is multiplied
  /// by `balance`, and that of the equations divided. False if stopped.
  bool factor(ConePair point, double balance, const Stop& stop);
  void solve(std::span<double> x) { ldl_->solve(x); }

  int order() const { return pattern_.order; }
  /// Border row k has the index columns + k.
  std::span<const int> border_rows() const { return border_rows_; }
  /// 1 / w for each border row.
  std::span<const double> border_inverse() const { return border_inverse_; }
  std::span<const ConeTerms> cone_terms() const { return cone_terms_; }
  /// The diagonal term of P for each row; zero for border rows.
  std::span<const double> diagonal() const { return diagonal_; }

  std::int64_t factor_work() const { return assembly_work_ + ldl_->factor_work(); }
  std::int64_t solve_work() const { return ldl_->solve_work(); }

 private:
  /// Adds value * diagonal[row] at a position.
  struct RowProduct {
    int row = 0;
    int position = 0;
    double value = 0;
  };
  /// An entry of a cone's rows, by member and place among the cone's columns.
  struct ConeEntry {
    int member = 0;
    int place = 0;
    double value = 0;
  };

  /// A PSD block that touches a column.
  struct BlockOfColumn {
    int first = -1;  ///< Its first row.
    int columns = 0;
  };

  void begin(const ConicProgram& program, const ProductBarrier& barrier,
             std::span<const PsdCoefficients> blocks);
  void place_terms(const StructureMemory* shared);
  bool is_held(int row, int kind) const;
  bool is_plainly_dense() const;
  bool lies_in_block(SparseView row) const;
  int add_position(int row, int column);
  void add_row(int row);
  void add_cone(const LowRankBarrier& barrier, int first);
  void add_gram(ConeTerms& cone);
  void add_border_rows();
  void add_border_terms(ConeTerms& cone);
  bool choose_sparse(StructureMemory& structure, KktPath path);
  void collect_keys();

  void set_diagonal(ConePair point);
  void regularize(double balance, const int* slots, double* values);
  void assemble_cone(const ConeTerms& cone, const int* slots, double* values);

  const ConicProgram* program_ = nullptr;
  const ProductBarrier* barrier_ = nullptr;

  SymmetricPattern pattern_;  ///< Starts with the diagonal of the leading block.
  std::vector<RowProduct> row_products_;
  std::vector<int> border_rows_;
  int border_position_ = 0;
  std::vector<ConeTerms> cone_terms_;
  std::vector<ConeEntry> cone_entries_;
  std::vector<double> gram_;
  std::vector<PsdSchur> psd_;  ///< One for each block, then spare ones.
  std::vector<BlockOfColumn> blocks_;
  double strength_ = 1;                      ///< A factor on all regularization.
  const StructureMemory* shared_ = nullptr;  ///< If set, its border is kept.
  int held_ = 0;                             ///< The indices that only this puts in the border.
  int largest_clique_ = 0;                   ///< If those were added in.
  std::int64_t assembly_work_ = 0;

  std::vector<double> pivot_floors_;
  std::vector<double> diagonal_;
  std::vector<double> border_inverse_;
  std::vector<double> projected_;
  std::vector<double> dense_rows_;
  ColumnSet columns_;

  std::vector<int> keys_;
  DenseLdl dense_;
  SparseLdl sparse_;
  Ldl* ldl_ = nullptr;
};

}  // namespace loxia::conic
