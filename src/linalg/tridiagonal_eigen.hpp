#pragma once

#include <span>
#include <vector>

#include "linalg/square_matrix.hpp"

namespace loxia {

/// Eigenvalues of symmetric matrices of one order, through Householder's tridiagonal form. Unlike
/// `symmetric_eigen` it never allocates and uses the processor's widest vectors, which is what the
/// inner loop of an interior-point method needs. Both functions destroy `matrix`.
class TridiagonalEigen {
 public:
  explicit TridiagonalEigen(int order);

  /// matrix = vectors diag(values) vectors', in no particular order. False if the QL iteration does
  /// not converge, as on NaNs.
  bool decompose(SquareMatrix& matrix, std::span<double> values, SquareMatrix& vectors);
  /// A lower bound on min(smallest eigenvalue, ceiling) within 0.01% of it, for ceiling < 0.
  double smallest_below(SquareMatrix& matrix, double ceiling);

 private:
  void reduce(SquareMatrix& matrix);

  std::vector<double> diagonal_;
  std::vector<double> beside_;  ///< Entry i couples i and i + 1.
  std::vector<double> reflector_scale_;
  std::vector<double> work_;
};

}  // namespace loxia
