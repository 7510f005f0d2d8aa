#pragma once

#include <cstdint>

#include "linalg/aligned_vector.hpp"
#include "linalg/square_matrix.hpp"
#include "support/stop.hpp"

namespace loxia::conic {

/// <A_a, Q A_b Q> for many dense symmetric matrices of one order. With Q = L L', that is the Gram
/// matrix of the L'A_a L. The matrices are stacked entry by entry, so that each step is a product
/// with one row per matrix, and none multiplies by the zeros of L or repeats a symmetric entry.
class StackedSchur {
 public:
  static std::int64_t work(int order, int count);

  /// Makes all matrices zero.
  void resize(int order, int count);
  /// Adds weight * (E_ij + E_ji) to a matrix.
  void add(int matrix, int i, int j, double weight);

  /// False if stopped.
  bool compute(const SquareMatrix& q, const Stop& stop);
  /// After `compute`, for a <= b.
  double product(int a, int b) const { return -2 * gram_[b + place(a)]; }

 private:
  std::size_t place(std::size_t entry) const { return entry * stride_; }
  void factor(const SquareMatrix& q);
  void multiply_left(int first, int width);
  int multiply_right(int first, int width);

  int order_ = 0;
  int count_ = 0;
  int stride_ = 0;
  AlignedVector matrices_;
  SquareMatrix root_;    ///< L.
  AlignedVector half_;   ///< A few rows of each L'A.
  AlignedVector whole_;  ///< The same rows of L'A L from the diagonal on, which is over sqrt 2.
  AlignedVector gram_;
};

}  // namespace loxia::conic
