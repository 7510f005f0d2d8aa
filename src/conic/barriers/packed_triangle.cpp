#include "conic/barriers/packed_triangle.hpp"

#include <numbers>

#include "support/long_work.hpp"

namespace loxia::conic {

void unpack_triangle(const double* v, SquareMatrix& matrix) {
  constexpr double kOffDiagonal = 1 / std::numbers::sqrt2;
  const int order = matrix.order();
  const std::ptrdiff_t stride = matrix.stride();
  WorkWatch::count(2 * std::int64_t{order} * order);
  double* values = matrix.column(0);
  for (int i = 0; i < order; ++i) {
    double* column = values + i * stride;
    for (int j = 0; j < i; ++j) column[j] = values[i + j * stride] = kOffDiagonal * v[j];
    column[i] = v[i];
    v += i + 1;
  }
}

LOXIA_VECTORIZED void add_triangle(const SquareMatrix& matrix, double scale, double* v) {
  const double off_diagonal = std::numbers::sqrt2 * scale;
  for (int i = 0; i < matrix.order(); ++i) {
    const double* column = matrix.column(i);
    int j = 0;
    for (; j + kPackSize <= i; j += kPackSize)
      pack_at(v + j).lanes += off_diagonal * pack_at(column + j).lanes;
    for (; j < i; ++j) v[j] += off_diagonal * column[j];
    v[i] += scale * column[i];
    v += i + 1;
  }
}

}  // namespace loxia::conic
