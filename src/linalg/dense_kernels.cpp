#include "linalg/dense_kernels.hpp"

#include <algorithm>
#include <cmath>

#include "linalg/simd.hpp"

namespace loxia::dense {

LOXIA_VECTORIZED double dot(const double* a, const double* b, int size) {
  Pack even{};
  Pack odd{};
  int i = 0;
  for (; i + 2 * kPackSize <= size; i += 2 * kPackSize) {
    even += pack_at(a + i).lanes * pack_at(b + i).lanes;
    odd += pack_at(a + i + kPackSize).lanes * pack_at(b + i + kPackSize).lanes;
  }
  if (i + kPackSize <= size) {
    even += pack_at(a + i).lanes * pack_at(b + i).lanes;
    i += kPackSize;
  }
  double sum = pack_sum(even + odd);
  for (; i < size; ++i) sum += a[i] * b[i];
  return sum;
}

LOXIA_VECTORIZED void add_scaled(const double* x, double scale, double* y, int size) {
  int i = 0;
  for (; i + kPackSize <= size; i += kPackSize)
    pack_at(y + i).lanes += scale * pack_at(x + i).lanes;
  for (; i < size; ++i) y[i] += scale * x[i];
}

LOXIA_VECTORIZED void add_entrywise_product(std::span<const double> d, const double* x,
                                            double scale, double* y) {
  std::size_t i = 0;
  for (; i + kPackSize <= d.size(); i += kPackSize) {
    pack_at(y + i).lanes += scale * pack_at(&d[i]).lanes * pack_at(x + i).lanes;
  }
  for (; i < d.size(); ++i) y[i] += scale * d[i] * x[i];
}

LOXIA_VECTORIZED double max_norm(std::span<const double> x) {
  Pack high{};
  Pack low{};
  std::size_t i = 0;
  for (; i + kPackSize <= x.size(); i += kPackSize) {
    const Pack value = pack_at(&x[i]).lanes;
    high = value > high ? value : high;
    low = value < low ? value : low;
  }
  double norm = 0;
  for (int lane = 0; lane < kPackSize; ++lane) norm = std::max({norm, high[lane], -low[lane]});
  for (; i < x.size(); ++i) norm = std::max(norm, std::abs(x[i]));
  return norm;
}

LOXIA_VECTORIZED void add_product(int rows, int columns, const double* a, int stride,
                                  const double* x, double scale, double* y) {
  int j = 0;
  for (; j + 4 <= columns; j += 4) {
    const double* a0 = a + static_cast<std::ptrdiff_t>(j) * stride;
    const double* a1 = a0 + stride;
    const double* a2 = a1 + stride;
    const double* a3 = a2 + stride;
    const double x0 = scale * x[j];
    const double x1 = scale * x[j + 1];
    const double x2 = scale * x[j + 2];
    const double x3 = scale * x[j + 3];
    int i = 0;
    for (; i + kPackSize <= rows; i += kPackSize) {
      pack_at(y + i).lanes += (x0 * pack_at(a0 + i).lanes + x1 * pack_at(a1 + i).lanes) +
                              (x2 * pack_at(a2 + i).lanes + x3 * pack_at(a3 + i).lanes);
    }
    for (; i < rows; ++i) y[i] += (x0 * a0[i] + x1 * a1[i]) + (x2 * a2[i] + x3 * a3[i]);
  }
  for (; j < columns; ++j) {
    add_scaled(a + static_cast<std::ptrdiff_t>(j) * stride, scale * x[j], y, rows);
  }
}

LOXIA_VECTORIZED void add_transposed_product(int rows, int columns, const double* a, int stride,
                                             const double* x, double scale, double* y) {
  int j = 0;
  for (; j + 4 <= columns; j += 4) {
    const double* a0 = a + static_cast<std::ptrdiff_t>(j) * stride;
    const double* a1 = a0 + stride;
    const double* a2 = a1 + stride;
    const double* a3 = a2 + stride;
    Pack s0{};
    Pack s1{};
    Pack s2{};
    Pack s3{};
    int i = 0;
    for (; i + kPackSize <= rows; i += kPackSize) {
      const Pack value = pack_at(x + i).lanes;
      s0 += value * pack_at(a0 + i).lanes;
      s1 += value * pack_at(a1 + i).lanes;
      s2 += value * pack_at(a2 + i).lanes;
      s3 += value * pack_at(a3 + i).lanes;
    }
    Pack sums{pack_sum(s0), pack_sum(s1), pack_sum(s2), pack_sum(s3)};
    for (; i < rows; ++i) sums += x[i] * Pack{a0[i], a1[i], a2[i], a3[i]};
    pack_at(y + j).lanes += scale * sums;
  }
  for (; j < columns; ++j)
    y[j] += scale * dot(a + static_cast<std::ptrdiff_t>(j) * stride, x, rows);
}

}  // namespace loxia::dense
