#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "conic/program.hpp"
#include "conic/stacked_schur.hpp"
#include "linalg/ldl.hpp"
#include "linalg/square_matrix.hpp"

namespace loxia::conic {

/// One PSD block's part of the Schur complement: M_ij = <A_i, Q A_j Q> over the columns that the
/// block touches, where A_j is a column's coefficient matrix. Each column takes the cheapest of
/// three formulas: from a rank-one factor, through the product Q A_j Q, or entry by entry. If most
/// matrices are dense, they are all handled together as a `StackedSchur` instead.
class PsdSchur {
 public:
  /// The block is the rows from `first` on, and `columns` holds their columns. Appends the
  /// positions that `assemble` adds to.
  void analyze(const SparseRows& rows, int first, int order, const ColumnSet& columns,
               SymmetricPattern& pattern);

  /// `slots` belong to the pattern given to `analyze`. False if stopped.
  bool assemble(const SquareMatrix& q, const int* slots, double* values, const Stop& stop);
  std::int64_t work() const { return work_; }

 private:
  /// weight * (E_ij + E_ji), with i >= j.
  struct Element {
    int i = 0;
    int j = 0;
    double weight = 0;
  };
  struct Coefficient {
    int column = 0;
    int begin = 0;  ///< Its elements.
    int end = 0;
    double sign = 0;  ///< Nonzero if the matrix is sign * v v'.
    bool by_product = false;
  };

  void collect(const SparseRows& rows, int first, const ColumnSet& columns);
  void detect_rank_one(Coefficient& a);
  void choose_formulas();
  std::span<const Element> elements(const Coefficient& a) const {
    return std::span(elements_).subspan(a.begin, a.end - a.begin);
  }

  void sort_coefficients();
  void prepare_formulas();
  void stack_coefficients();
  void multiply_factors(const SquareMatrix& q);
  void multiply_sparse(const Coefficient& a, const SquareMatrix& q);

  // Each fills `result_` with M for the coefficient `a` and those after it.
  void from_factor(int a);
  void from_product(int a, const SquareMatrix& q);
  void from_elements(int a, const SquareMatrix& q);

  int order_ = 0;
  std::size_t first_position_ = 0;
  std::vector<Element> elements_;
  /// Those of rank one first, which keep no elements, then by falling number of elements.
  std::vector<Coefficient> coefficients_;
  SparseRows factors_;  ///< The v of each of those.
  /// A row for each factor, in the order of `coefficients_`; empty if they are sparse.
  AlignedVector full_factors_;
  AlignedVector images_;  ///< The same times Q.
  StackedSchur stacked_;
  bool is_stacked_ = false;
  int singles_begin_ = 0;  ///< From here on, each coefficient has one element.
  std::int64_t work_ = 0;

  std::vector<Element> sorted_;
  std::vector<double> result_;
  std::vector<double> vector_;
  ColumnSet support_;
  SquareMatrix left_;
  SquareMatrix right_;
  SquareMatrix product_;
};

}  // namespace loxia::conic
