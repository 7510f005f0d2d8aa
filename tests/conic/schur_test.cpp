#include <gtest/gtest.h>

#include <cmath>
#include <numbers>
#include <numeric>

#include "cones/triangle.hpp"
#include "conic/kkt/constraint_matrix.hpp"
#include "conic/kkt/psd_schur.hpp"
#include "linalg/dense_kernels.hpp"
#include "support/random.hpp"
#include "support/seeds.hpp"

namespace loxia::conic {
namespace {

enum class Shape { DenseRankOne, SparseRankOne, Dense, Sparse, Single, Count };

SquareMatrix random_coefficient(int order, Shape shape, Random& random) {
  SquareMatrix a(order);
  const int corner = random.integer(0, order - 1);
  if (shape == Shape::DenseRankOne || shape == Shape::SparseRankOne) {
    SquareMatrix v(order);
    for (int i = 0; i < order; ++i) {
      if (i == corner || shape == Shape::DenseRankOne || random.chance(0.1)) {
        v(i, 0) = random.normal();
      }
    }
    SquareMatrix signed_v = v;
    if (random.chance(0.5)) dense::add_scaled(v.column(0), -2, signed_v.column(0), order);
    a.set_product_transposed(signed_v, v);
    return a;
  }
  const int other = random.integer(0, order - 1);
  a(corner, other) = a(other, corner) = 1;
  for (int i = 0; i < order && shape != Shape::Single; ++i) {
    for (int j = 0; j <= i; ++j) {
      if (shape == Shape::Dense || random.chance(0.1)) a(i, j) = a(j, i) = random.normal();
    }
  }
  return a;
}

SparseRows as_block(const std::vector<SquareMatrix>& coefficients) {
  SparseRows rows;
  for (int i = 0; i < coefficients[0].order(); ++i) {
    for (int j = 0; j <= i; ++j) {
      for (int k = 0; k < std::ssize(coefficients); ++k) {
        rows.push(k, coefficients[k](i, j) * (i == j ? 1 : std::numbers::sqrt2));
      }
      rows.end_row();
    }
  }
  return rows;
}

double trace_product(const SquareMatrix& a, const SquareMatrix& b, const SquareMatrix& q) {
  SquareMatrix left(q.order());
  SquareMatrix right(q.order());
  left.set_product(a, q);
  right.set_product(q, b);
  return dense::dot(left.column(0), right.column(0), q.order() * q.stride());
}

// One object serves all blocks, as it does all nodes. Every fourth Q is singular.
TEST(PsdSchur, EveryFormulaMatchesTheDefinition) {
  constexpr int kShapes = static_cast<int>(Shape::Count);
  PsdCoefficients block;
  PsdSchur schur;
  for (int seed = 0; seed < test::seed_count(48); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const int order = random.integer(1, 19);
    std::vector<SquareMatrix> coefficients(random.integer(1, seed % 16 == 2 ? 60 : 20));
    const int usual = seed % (kShapes + 1);
    for (SquareMatrix& a : coefficients) {
      const int shape =
          usual < kShapes && random.chance(0.9) ? usual : random.integer(0, kShapes - 1);
      a = random_coefficient(order, static_cast<Shape>(shape), random);
    }
    const SquareMatrix root =
        random_coefficient(order, seed % 4 == 0 ? Shape::DenseRankOne : Shape::Dense, random);
    SquareMatrix q(order);
    q.set_product(root, root);

    const SparseRows rows = as_block(coefficients);
    ColumnSet columns;
    columns.resize(static_cast<int>(coefficients.size()));
    block.assign(rows, 0, order, columns);
    schur.analyze(block);
    std::vector<int> slots(schur.size());
    std::iota(slots.begin(), slots.end(), 0);
    std::vector<double> values(slots.size());
    ASSERT_TRUE(schur.assemble(q, slots.data(), values.data(), Stop()));
    auto value = values.begin();
    for (auto a = block.matrices().begin(); a != block.matrices().end(); ++a) {
      for (auto b = a; b != block.matrices().end(); ++b) {
        ASSERT_NEAR(*value++, trace_product(coefficients[a->column], coefficients[b->column], q),
                    1e-11 * dense::max_norm(values));
      }
    }
    ASSERT_EQ(block.count(), coefficients.size());
  }
}

// A linear row, then two blocks in the same columns. With `rounded`, one entry is off by 1e-11.
ConicProgram program_of_rank_one_blocks(int order, int columns, bool rounded, Random& random) {
  constexpr Shape kOthers[] = {Shape::Single, Shape::Sparse, Shape::SparseRankOne};
  ConicProgram program{.cost = std::vector<double>(columns), .linear_end = 1};
  for (int j = 0; j < columns; ++j) program.rows.push(j, random.normal());
  program.end_row(0);
  for (int block = 0; block < 2; ++block) {
    std::vector<SquareMatrix> coefficients(columns);
    for (int j = 0; j < columns; ++j) {
      const Shape shape = j % 8 > 0 ? Shape::DenseRankOne : kOthers[j / 8 % 3];
      coefficients[j] = random_coefficient(order, shape, random);
    }
    if (rounded) coefficients[1](5, 3) *= 1 + 1e-11;
    const SparseRows rows = as_block(coefficients);
    for (int i = 0; i < rows.size(); ++i) program.rows.add_row(rows[i]);
    program.cones.push_back({ConeKind::Psd, rows.size()});
  }
  program.rhs.resize(program.rows.size());
  return program;
}

TEST(ConstraintMatrix, ProductsFromExactFactorsMatchThoseOfTheRows) {
  ConstraintMatrix matrix;
  for (int seed = 0; seed < test::seed_count(12); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const bool rounded = seed % 3 == 1;
    const ConicProgram program =
        program_of_rank_one_blocks(random.integer(12, 27), random.integer(24, 40), rounded, random);
    matrix.assign(program);
    for (const PsdCoefficients& block : matrix.blocks()) {
      EXPECT_GE(block.factors().size(), program.column_count() * 3 / 4);
      EXPECT_EQ(RankOneColumns::pays(block), !rounded);
    }
    std::vector<double> x(program.column_count());
    std::vector<double> y(program.row_count());
    for (std::vector<double>* values : {&x, &y}) {
      for (double& value : *values) value = random.normal();
    }
    std::vector<double> new_x = x;
    std::vector<double> new_y = y;
    matrix.add_product(x.data(), -2, new_y.data());
    matrix.add_transposed_product(y.data(), 3, new_x.data());
    for (int i = 0; i < program.row_count(); ++i) {
      EXPECT_NEAR(new_y[i], y[i] - 2 * dot(program.rows[i], x), 1e-12);
      add_scaled(program.rows[i], -3 * y[i], new_x);
    }
    for (int j = 0; j < program.column_count(); ++j) EXPECT_NEAR(new_x[j], x[j], 1e-11);
  }
}

}  // namespace
}  // namespace loxia::conic
