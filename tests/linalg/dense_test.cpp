#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "linalg/dense_kernels.hpp"
#include "linalg/square_matrix.hpp"
#include "linalg/symmetric_eigen.hpp"
#include "linalg/tridiagonal_eigen.hpp"
#include "support/random.hpp"

namespace loxia {
namespace {

std::vector<double> normal_values(int size, Random& random) {
  std::vector<double> values(size);
  for (double& value : values) value = random.normal();
  return values;
}

SquareMatrix random_symmetric(int order, double density, Random& random) {
  SquareMatrix matrix(order);
  for (int j = 0; j < order; ++j) {
    for (int i = 0; i <= j; ++i) {
      if (random.chance(density)) matrix(i, j) = matrix(j, i) = random.integer(-3, 3);
    }
  }
  return matrix;
}

double smallest_of(const SquareMatrix& matrix) {
  std::vector<double> full;
  for (int j = 0; j < matrix.order(); ++j) {
    full.insert(full.end(), matrix.column(j), matrix.column(j) + matrix.order());
  }
  return SymmetricEigen().smallest(full, matrix.order());
}

TEST(DenseKernels, ProductsOfEveryShapeMatchTheDefinition) {
  Random random(1);
  for (int trial = 0; trial < 120; ++trial) {
    const int largest = trial % 12 == 0 ? 130 : 30;
    const int m = random.integer(1, largest);
    const int n = random.integer(1, largest);
    const int depth = random.integer(1, largest);
    const int stride = largest + 3;
    const auto a = normal_values(stride * largest, random);
    const auto b = normal_values(stride * largest, random);
    const auto before = normal_values(stride * largest, random);
    auto c = before;
    const dense::Product p{m,
                           n,
                           depth,
                           a.data(),
                           stride,
                           b.data(),
                           stride,
                           c.data(),
                           stride,
                           random.chance(0.5),
                           random.chance(0.5),
                           random.chance(0.3)};
    dense::multiply(p);
    for (int j = 0; j < largest; ++j) {
      for (int i = p.lower && j < n ? std::min(j, m) : 0; i < stride; ++i) {
        double expected = before[i + j * stride];
        if (i < m && j < n) {
          double sum = 0;
          for (int k = 0; k < depth; ++k) {
            sum += a[i + k * stride] * (p.transpose_b ? b[j + k * stride] : b[k + j * stride]);
          }
          expected = p.subtract ? expected - sum : sum;
        }
        ASSERT_NEAR(c[i + j * stride], expected, 1e-11) << trial;
      }
    }
  }
}

TEST(DenseKernels, VectorOperationsMatchTheDefinition) {
  Random random(2);
  for (int rows = 0; rows < 20; ++rows) {
    const int columns = random.integer(1, 11);
    const auto a = normal_values(rows * columns, random);
    const auto x = normal_values(columns, random);
    const auto y = normal_values(rows, random);
    std::vector<double> ax(rows);
    std::vector<double> ay(columns);
    dense::add_product(rows, columns, a.data(), rows, x.data(), 2, ax.data());
    dense::add_transposed_product(rows, columns, a.data(), rows, y.data(), 2, ay.data());
    double form = 0;
    double largest = 0;
    for (int i = 0; i < rows; ++i) {
      for (int j = 0; j < columns; ++j) form += 2 * y[i] * a[i + j * rows] * x[j];
      largest = std::max(largest, std::abs(y[i]));
    }
    EXPECT_NEAR(dense::dot(ax, y), form, 1e-11);
    EXPECT_NEAR(dense::dot(ay, x), form, 1e-11);
    EXPECT_EQ(dense::max_norm(y), largest);
  }
}

TEST(SquareMatrix, CholeskySucceedsExactlyOnDefiniteMatrices) {
  Random random(3);
  for (int order = 1; order < 22; ++order) {
    SquareMatrix matrix = random_symmetric(order, 1, random);
    const double shift = -smallest_of(matrix);
    for (int i = 0; i < order; ++i) matrix(i, i) += shift - 0.01;
    EXPECT_FALSE(SquareMatrix(matrix).cholesky());
    for (int i = 0; i < order; ++i) matrix(i, i) += 0.02;
    SquareMatrix factor = matrix;
    ASSERT_TRUE(factor.cholesky());
    SquareMatrix product(order);
    product.set_product_transposed(factor, factor);
    for (int j = 0; j < order; ++j) {
      for (int i = 0; i < matrix.stride(); ++i) EXPECT_NEAR(product(i, j), matrix(i, j), 1e-11);
    }
  }
}

TEST(SymmetricEigen, GivesAscendingPairsAtAnyScale) {
  Random random(5);
  for (const double scale : {1.0, 1e200, 1e-200, 0.0}) {
    for (int order = 1; order < 30; order += 4) {
      // Of rank two, and graded: most eigenvalues are round-off.
      std::vector<double> u = normal_values(order, random);
      const std::vector<double> v = normal_values(order, random);
      for (int i = 0; i < order; ++i) u[i] *= std::pow(1e-3, i);
      std::vector<double> matrix;
      for (int j = 0; j < order; ++j) {
        for (int i = 0; i < order; ++i) matrix.push_back(scale * (u[i] * v[j] + u[j] * v[i]));
      }
      const Eigensystem eigen = SymmetricEigen().decompose(matrix, order);
      EXPECT_TRUE(std::ranges::is_sorted(eigen.values));
      EXPECT_NEAR(SymmetricEigen().smallest(matrix, order), eigen.values[0], 1e-13 * scale);
      for (int k = 0; k < order; ++k) {
        std::vector<double> miss(order);
        dense::add_product(order, order, matrix.data(), order, eigen.vector(k).data(), 1,
                           miss.data());
        dense::add_scaled(eigen.vector(k), -eigen.values[k], miss);
        EXPECT_LE(dense::max_norm(miss), 1e-13 * scale);
        EXPECT_NEAR(dense::dot(eigen.vector(k), eigen.vector(k)), 1, 1e-13);
      }
    }
  }
  EXPECT_TRUE(std::isnan(SymmetricEigen().smallest(std::vector{1.0, 1.0, 1.0, double{NAN}}, 2)));
}

TEST(TridiagonalEigen, DecomposesFullSparseAndZeroMatrices) {
  Random random(4);
  for (int order = 1; order < 24; ++order) {
    TridiagonalEigen eigen(order);
    for (const double density : {1.0, 0.15, 0.0}) {
      const SquareMatrix matrix = random_symmetric(order, density, random);
      SquareMatrix copy = matrix;
      SquareMatrix vectors(order);
      std::vector<double> values(order);
      ASSERT_TRUE(eigen.decompose(copy, values, vectors));
      SquareMatrix mapped(order);
      mapped.set_product(matrix, vectors);
      copy.set_product_transposed(vectors, vectors);
      for (int j = 0; j < order; ++j) {
        for (int i = 0; i < order; ++i) {
          EXPECT_NEAR(mapped(i, j), values[j] * vectors(i, j), 1e-11);
          EXPECT_NEAR(copy(i, j), i == j ? 1 : 0, 1e-12);
        }
      }
      copy = matrix;
      const double expected = std::min(smallest_of(matrix), -0.5);
      const double found = eigen.smallest_below(copy, -0.5);
      EXPECT_LE(found, expected + 1e-12);
      EXPECT_GE(found, expected * 1.0002);
      copy.set_zero();
      dense::add_scaled(matrix.column(0), -1, copy.column(0), order * copy.stride());
      const double mirrored = std::min(smallest_of(copy) + 2, -0.5);
      EXPECT_NEAR(eigen.mirrored_smallest_below(2, -0.5), mirrored, -2e-4 * mirrored);
    }
  }
}

}  // namespace
}  // namespace loxia
