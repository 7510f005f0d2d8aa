#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "conic/program.hpp"
#include "linalg/ldl.hpp"
#include "linalg/square_matrix.hpp"

namespace loxia::conic {

/// One PSD block's part of the Schur complement: M_ij = <A_i, Q A_j Q> over the columns that the
/// block touches, where A_j is a column's coefficient matrix. Each column takes the cheapest of
/// three formulas: from a rank-one factor, through the product Q A_j Q, or entry by entry.
class PsdSchur {
 public:
  /// The block is the rows from `first` on, and `columns` holds their columns. Appends the
  /// positions that `assemble` adds to.
  PsdSchur(const SparseRows& rows, int first, int order, const ColumnSet& columns,
           SymmetricPattern& pattern);

  /// `slots` belong to the pattern given to the constructor. False if stopped.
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
    int factor = 0;   ///< That v, as a row of `factors_`.
    int dense = -1;   ///< Its place in `dense_`, if it has one.
    bool by_product = false;
  };

  void collect(const SparseRows& rows, int first, const ColumnSet& columns);
  void detect_rank_one(Coefficient& a);
  void choose_formulas();
  std::span<const Element> elements(const Coefficient& a) const {
    return std::span(elements_).subspan(a.begin, a.end - a.begin);
  }

  void store_factors_in_full();
  void multiply_sparse(const Coefficient& a, const SquareMatrix& q);

  // Each fills `result_` with M for the coefficient `a` and those after it.
  void from_factor(int a, const SquareMatrix& q);
  void from_product(int a, const SquareMatrix& q);
  void from_elements(int a, const SquareMatrix& q);

  int order_;
  std::size_t first_position_;
  std::vector<Element> elements_;
  /// Those of rank one first, then by falling number of elements.
  std::vector<Coefficient> coefficients_;
  SparseRows factors_;
  /// The factors by columns, in the order of `coefficients_`; empty if they are sparse.
  std::vector<double> full_factors_;
  std::vector<SquareMatrix> dense_;
  int singles_begin_ = 0;  ///< From here on, each coefficient has one element.
  std::int64_t work_ = 0;

  std::vector<double> result_;
  std::vector<double> vector_;
  ColumnSet support_;
  SquareMatrix left_;
  SquareMatrix right_;
  SquareMatrix product_;
};

}  // namespace loxia::conic
