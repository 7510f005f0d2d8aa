#include "linalg/symmetric_eigen.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "linalg/dense_kernels.hpp"
#include "linalg/tridiagonal_eigen.hpp"

namespace loxia {
namespace {

constexpr double kNotANumber = std::numeric_limits<double>::quiet_NaN();

/// A power of two near the largest entry. Divided by it, no square of an entry overflows.
double unit_of(std::span<const double> matrix) {
  const double largest = dense::max_norm(matrix);
  return std::isnormal(largest) ? std::ldexp(1.0, std::ilogb(largest)) : 1;
}

SquareMatrix in_units(std::span<const double> matrix, int order, double unit) {
  SquareMatrix result(order);
  const double scale = 1 / unit;
  for (int j = 0; j < order; ++j) {
    for (int i = j; i < order; ++i) result(i, j) = result(j, i) = scale * matrix[i + j * order];
  }
  return result;
}

}  // namespace

Eigensystem symmetric_eigen(std::span<const double> matrix, int order) {
  const double unit = unit_of(matrix);
  SquareMatrix copy = in_units(matrix, order, unit);
  SquareMatrix vectors(order);
  std::vector<double> values(order);
  if (!TridiagonalEigen(order).decompose(copy, values, vectors)) {
    return {std::vector(order, kNotANumber), std::vector(matrix.size(), kNotANumber)};
  }
  std::vector<int> ascending(order);
  std::iota(ascending.begin(), ascending.end(), 0);
  std::ranges::stable_sort(ascending, {}, [&](int k) { return values[k]; });
  Eigensystem result;
  result.vectors.reserve(matrix.size());
  for (const int k : ascending) {
    result.values.push_back(unit * values[k]);
    result.vectors.insert(result.vectors.end(), vectors.column(k), vectors.column(k) + order);
  }
  return result;
}

double smallest_eigenvalue(std::span<const double> matrix, int order) {
  const double unit = unit_of(matrix);
  SquareMatrix copy = in_units(matrix, order, unit);
  return unit * TridiagonalEigen(order).smallest(copy);
}

}  // namespace loxia
