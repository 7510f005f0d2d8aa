#pragma once

#include <cstdint>

#include "conic/kkt/psd_coefficients.hpp"
#include "linalg/aligned_vector.hpp"
#include "linalg/square_matrix.hpp"

namespace loxia::conic {

/// Products with the k matrices of rank one in a PSD block of order n, from their factors. Those
/// are n k numbers and stay in the cache, where the n^2 k / 2 entries do not.
class RankOneColumns {
 public:
  /// Whether that is faster than products with the entries, and as accurate.
  static bool pays(const PsdCoefficients& block);

  /// `block` must stay as it is until the next call.
  void assign(const PsdCoefficients& block);
  /// As for `ConstraintMatrix`, on vectors of the whole program.
  void add_product(const double* x, double scale, double* y);
  void add_transposed_product(const double* y, double scale, double* x);
  std::int64_t product_work() const;

 private:
  int count() const { return block_->factors().size(); }
  double* column(AlignedVector& values, int a) const {
    return &values[static_cast<std::size_t>(a) * square_.stride()];
  }

  const PsdCoefficients* block_ = nullptr;
  /// As columns, with the stride of `square_`. `PsdSchur` keeps the transpose: the dense product
  /// needs the columns of its first operand to be contiguous.
  AlignedVector factors_;
  AlignedVector images_;
  SquareMatrix square_;
};

}  // namespace loxia::conic
