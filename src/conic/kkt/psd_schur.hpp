#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "cones/triangle.hpp"
#include "conic/kkt/psd_coefficients.hpp"
#include "conic/kkt/stacked_schur.hpp"
#include "conic/program/program.hpp"
#include "linalg/square_matrix.hpp"

namespace loxia::conic {

/// One PSD block's part of the Schur complement: M_ij = <A_i, Q A_j Q> over the columns that the
/// block touches, where A_j is a column's coefficient matrix. Each column takes the cheapest of
/// three formulas: from a rank-one factor, through the product Q A_j Q, or entry by entry. If most
/// matrices are dense, they are all handled together as a `StackedSchur` instead.
class PsdSchur {
 public:
  /// `block` must stay as it is until the next call.
  void analyze(const PsdCoefficients& block);

  /// The entries of the lower triangle of M.
  int size() const { return triangle_size(count_); }
  /// Adds those, by columns, to the values at `slots`. False if stopped.
  bool assemble(const SquareMatrix& q, const int* slots, double* values, const Stop& stop);
  std::int64_t work() const { return work_; }

 private:
  using Element = PsdCoefficients::Element;
  using Coefficient = PsdCoefficients::Matrix;

  std::span<const Coefficient> coefficients() const { return block_->matrices(); }
  std::span<const Element> elements(int a) const { return block_->elements(coefficients()[a]); }
  const SparseRows& factors() const { return block_->factors(); }

  void choose_formulas();
  void prepare_formulas();
  void stack_coefficients();
  void multiply_factors(const SquareMatrix& q);
  void multiply_sparse(int a, const SquareMatrix& q);

  // Each fills `result_` with M for the coefficient `a` and those after it.
  void from_factor(int a);
  void from_product(int a, const SquareMatrix& q);
  void from_elements(int a, const SquareMatrix& q);

  const PsdCoefficients* block_ = nullptr;
  int order_ = 0;
  int count_ = 0;
  std::vector<char> by_product_;  ///< For each coefficient.
  /// A row for each factor; empty if they are sparse.
  AlignedVector full_factors_;
  AlignedVector images_;  ///< The same times Q.
  StackedSchur stacked_;
  bool is_stacked_ = false;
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
