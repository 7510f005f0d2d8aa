#pragma once

#include <span>
#include <vector>

#include "linalg/tridiagonal_eigen.hpp"

namespace loxia {

struct Eigensystem {
  std::vector<double> values;   ///< Ascending.
  std::vector<double> vectors;  ///< Orthonormal; vector k is entries [k n, (k + 1) n).

  std::span<const double> vector(int k) const {
    return {vectors.data() + k * values.size(), values.size()};
  }
};

/// Eigenvalues of full symmetric matrices of any order and scale. It keeps its memory.
class SymmetricEigen {
 public:
  /// Valid until the next `decompose`.
  const Eigensystem& decompose(std::span<const double> matrix, int order);
  double smallest(std::span<const double> matrix, int order);
  /// True if a Cholesky factorization shows that no eigenvalue is negative beyond round-off. It is
  /// tried only on a matrix so large that this takes a small part of the time of the eigenvalues.
  bool is_plainly_definite(std::span<const double> matrix, int order);

 private:
  /// Returns the unit that the copy is in.
  double load(std::span<const double> matrix, int order);

  TridiagonalEigen solver_;
  SquareMatrix copy_;
  SquareMatrix vectors_;
  std::vector<double> values_;
  std::vector<int> ascending_;
  Eigensystem result_;
};

}  // namespace loxia
