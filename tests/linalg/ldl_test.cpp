#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "linalg/dense_ldl.hpp"
#include "linalg/ordering.hpp"
#include "linalg/sparse_ldl.hpp"
#include "linalg/symbolic_analysis.hpp"
#include "support/random.hpp"

namespace loxia {
namespace {

struct QuasiDefinite {
  SymmetricPattern pattern;
  std::vector<double> values;
  std::vector<double> pivot_floors;

  void add(int row, int column, double value) {
    pattern.positions.push_back({row, column});
    values.push_back(value);
  }
};

/// Scattered entries, cliques, and columns that reach into a shared block; some positions repeat.
QuasiDefinite random_quasi_definite(int order, Random& random) {
  QuasiDefinite matrix{{order}};
  std::vector<double> row_sum(order, 1);
  const auto couple = [&](int i, int j) {
    if (i == j) return;
    const double value = random.normal();
    matrix.add(i, j, value);
    row_sum[i] += std::abs(value);
    row_sum[j] += std::abs(value);
  };
  const auto any = [&] { return random.integer(0, order - 1); };
  for (int k = random.integer(0, 2 * order); k > 0; --k) couple(any(), any());
  for (int clique = random.integer(0, 3); clique > 0; --clique) {
    const int first = any();
    const int end = std::min(order, first + random.integer(2, 40));
    for (int i = first; i < end; ++i) {
      for (int j = first; j < i; ++j) couple(i, j);
    }
  }
  const int shared = random.chance(0.5) ? std::min(order / 3, 25) : 0;
  for (int j = shared; j < order; j += 2) {
    for (int i = 0; i < shared; ++i) couple(i, j);
  }
  for (int i = 0; i < order; ++i) {
    const double sign = random.chance(0.6) ? 1 : -1;
    matrix.pivot_floors.push_back(sign * 1e-9);
    matrix.add(i, i, sign * row_sum[i]);
  }
  return matrix;
}

void load(const QuasiDefinite& matrix, Ldl& ldl) {
  std::ranges::fill(ldl.values(), 0.0);
  for (std::size_t k = 0; k < matrix.values.size(); ++k) {
    ldl.values()[ldl.slots()[k]] += matrix.values[k];
  }
}

void expect_solves(const QuasiDefinite& matrix, Ldl& ldl, Random& random) {
  std::vector<double> x(matrix.pattern.order);
  for (double& value : x) value = random.normal();
  std::vector<double> right(x.size());
  for (std::size_t k = 0; k < matrix.values.size(); ++k) {
    const auto [i, j] = matrix.pattern.positions[k];
    right[i] += matrix.values[k] * x[j];
    if (i != j) right[j] += matrix.values[k] * x[i];
  }
  load(matrix, ldl);
  ASSERT_TRUE(ldl.factor(matrix.pivot_floors, Stop()));
  ldl.solve(right);
  for (std::size_t i = 0; i < x.size(); ++i) ASSERT_NEAR(right[i], x[i], 1e-10);
}

bool embeds(const SymmetricPattern& pattern, const std::vector<int>& columns,
            const Supernodes& whole, SparseLdl& ldl) {
  if (!ldl.embed(pattern, columns, whole)) return false;
  ldl.allocate();
  return true;
}

Supernodes analyzed(const SymmetricPattern& pattern, std::span<const int> order, SparseLdl& ldl) {
  Supernodes structure;
  SymbolicAnalysis().run(pattern, order, structure);
  EXPECT_TRUE(embeds(pattern, structure.columns, structure, ldl));
  return structure;
}

TEST(Ldl, BothFactorizationsSolveQuasiDefiniteSystemsInAnyOrder) {
  DenseLdl dense;
  SparseLdl sparse;
  for (int seed = 0; seed < 80; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const int order = seed % 8 == 0 ? random.integer(200, 300) : random.integer(1, 90);
    const QuasiDefinite matrix = random_quasi_definite(order, random);
    dense.analyze(matrix.pattern);
    expect_solves(matrix, dense, random);
    std::vector<int> elimination = minimum_degree_order(matrix.pattern);
    analyzed(matrix.pattern, elimination, sparse);
    expect_solves(matrix, sparse, random);
    expect_solves(matrix, sparse, random);
    std::iota(elimination.begin(), elimination.end(), 0);
    analyzed(matrix.pattern, elimination, sparse);
    expect_solves(matrix, sparse, random);
  }
}

TEST(Ldl, APrincipalSubmatrixWithNewIndicesIsSolvedInTheStructureOfTheWhole) {
  SparseLdl sparse;
  for (int seed = 0; seed < 40; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const QuasiDefinite whole = random_quasi_definite(random.integer(1, 200), random);
    const Supernodes structure =
        analyzed(whole.pattern, minimum_degree_order(whole.pattern), sparse);
    for (const double share : {0.1, 0.5, 0.9, 1.0}) {
      QuasiDefinite part;
      std::vector<int> kept;
      std::vector<int> place(whole.pattern.order, -1);
      for (int i = 0; i < whole.pattern.order; ++i) {
        if (!random.chance(share)) continue;
        place[i] = part.pattern.order++;
        kept.push_back(structure.columns[i]);
        part.pivot_floors.push_back(whole.pivot_floors[i]);
      }
      for (std::size_t k = 0; k < whole.values.size(); ++k) {
        const auto [i, j] = whole.pattern.positions[k];
        if (place[i] >= 0 && place[j] >= 0) part.add(place[i], place[j], whole.values[k]);
      }
      // Each new index is coupled, twice over, to the ends of a position.
      const std::size_t known = part.values.size();
      for (int k = 0; k < seed % 4 && known > 0; ++k) {
        const auto [i, j] = part.pattern.positions[random.integer(0, static_cast<int>(known) - 1)];
        const int index = part.pattern.order++;
        kept.push_back(-1);
        part.pivot_floors.push_back(-1e-9);
        part.add(index, index, -5);
        for (const int other : {i, j, i}) part.add(index, other, 0.1);
      }
      ASSERT_TRUE(embeds(part.pattern, kept, structure, sparse));
      EXPECT_LE(sparse.values().size(), kept.size() * kept.size());
      expect_solves(part, sparse, random);
    }
  }
}

TEST(Ldl, APatternWithANewPositionIsNotEmbedded) {
  const std::vector<int> both{0, 1};
  SparseLdl sparse;
  const Supernodes structure = analyzed({2, {{0, 0}, {1, 1}}}, both, sparse);
  EXPECT_FALSE(sparse.embed({2, {{0, 0}, {1, 1}, {1, 0}}}, structure.columns, structure));
}

TEST(Ldl, ANewIndexThatWouldFillIsNotEmbedded) {
  SparseLdl sparse;
  const Supernodes structure = analyzed({2, {{0, 0}, {1, 1}}}, std::vector{0, 1}, sparse);
  EXPECT_TRUE(embeds({3, {{2, 0}}}, {0, 1, -1}, structure, sparse));
  EXPECT_FALSE(embeds({3, {{2, 0}, {2, 1}}}, {0, 1, -1}, structure, sparse));
  EXPECT_FALSE(embeds({3, {{2, 1}}}, {0, -1, -1}, structure, sparse));
}

TEST(Ldl, APositionThatTheFactorFillsIsEmbedded) {
  Random random(1);
  SparseLdl sparse;
  const Supernodes structure =
      analyzed({3, {{0, 0}, {1, 1}, {2, 2}, {1, 0}, {2, 0}}}, std::vector{0, 1, 2}, sparse);
  const QuasiDefinite rest{{2, {{0, 1}, {1, 1}, {0, 0}}}, {1, -3, 2}, {1e-9, -1e-9}};
  ASSERT_TRUE(embeds(rest.pattern, {2, 1}, structure, sparse));
  expect_solves(rest, sparse, random);
}

TEST(Ldl, TheOrderingAvoidsTheFillOfAnArrow) {
  constexpr int kOrder = 400;
  QuasiDefinite arrow{{kOrder}};
  for (int i = 0; i < kOrder; ++i) arrow.add(i, 0, 1);
  SparseLdl sparse;
  analyzed(arrow.pattern, minimum_degree_order(arrow.pattern), sparse);
  EXPECT_LE(sparse.values().size(), 2 * kOrder);
}

TEST(Ldl, ASingularMatrixGetsFiniteFactors) {
  QuasiDefinite ones{{2, {{0, 0}, {1, 0}, {1, 1}}}, {1, 1, 1}, {1e-9, 1e-9}};
  DenseLdl dense;
  dense.analyze(ones.pattern);
  load(ones, dense);
  ASSERT_TRUE(dense.factor(ones.pivot_floors, Stop()));
  std::vector<double> x{2, 2};
  dense.solve(x);
  EXPECT_NEAR(x[0] + x[1], 2, 1e-12);
}

TEST(Ldl, ALargeFactorizationObeysTheStop) {
  Random random(1);
  const QuasiDefinite matrix = random_quasi_definite(300, random);
  DenseLdl dense;
  dense.analyze(matrix.pattern);
  load(matrix, dense);
  const Stop stop;
  stop.request(Status::Interrupted);
  EXPECT_FALSE(dense.factor(matrix.pivot_floors, stop));
}

}  // namespace
}  // namespace loxia
