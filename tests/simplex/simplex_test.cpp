// Loxia's simplex on the kinds of LP that a tree produces. Every answer's proof is checked.

#include "backends/lp_harness.hpp"

namespace loxia::test {
namespace {

void expect_same_as_highs(CheckedLp& lp, LpStatus status) {
  CheckedLp reference(make_highs_lp, lp.data(), {.careful = true});
  const LpStatus expected = reference->solve({}, Stop());
  if (expected == LpStatus::Failed) return;
  // An LP can be infeasible and have an improving ray.
  ASSERT_EQ(status == LpStatus::Optimal, expected == LpStatus::Optimal);
  if (status != LpStatus::Optimal) return;
  EXPECT_NEAR(lp->objective(), reference->objective(), 1e-5 * (1 + std::abs(lp->objective())));
}

void run_random_changes(int seed, const LpGenerator::Shape& shape) {
  SCOPED_TRACE(seed);
  LpGenerator generator(seed, shape);
  CheckedLp lp(make_simplex_lp, generator.lp());
  for (int step = 0; step < 30 && !testing::Test::HasFailure(); ++step) {
    SCOPED_TRACE(step);
    if (generator.random().chance(0.2)) lp.solve({.iterations = generator.random().integer(0, 3)});
    if (generator.random().chance(0.2)) lp.solve({.cutoff = 5 * generator.number()});
    const LpStatus status = lp.solve();
    if (step % 15 == 0) expect_same_as_highs(lp, status);
    for (int k = generator.random().integer(1, 4); k > 0; --k) generator.change(lp);
  }
}

LpGenerator::Shape shape_of(int seed) {
  return {.columns = 5 + seed * 7 % 60,
          .rows = seed * 11 % 90,
          .row_length = 2 + seed % 7,
          .open = 0.15 * (seed % 5),
          .miss = seed % 3 == 0 ? 0.03 : 0};
}

constexpr int kSeeds = 40;

TEST(Simplex, FollowsRandomChanges) {
  for (int seed = 0; seed < kSeeds; ++seed) run_random_changes(seed, shape_of(seed));
}

TEST(Simplex, FollowsRandomChangesOfDegenerateLps) {
  for (int seed = 0; seed < kSeeds; ++seed) {
    LpGenerator::Shape shape = shape_of(seed);
    shape.integral = true;
    run_random_changes(seed, shape);
  }
}

TEST(Simplex, FollowsRandomChangesOfBadlyScaledLps) {
  for (int seed = 0; seed < kSeeds; ++seed) {
    LpGenerator::Shape shape = shape_of(seed);
    shape.spread = 5;
    shape.open = 0;
    run_random_changes(seed, shape);
  }
}

TEST(Simplex, SolvesDenseAndLargerLps) {
  run_random_changes(1, {.columns = 60, .rows = 70, .row_length = 60, .open = 0.3});
  run_random_changes(2, {.columns = 300, .rows = 400, .row_length = 4, .integral = true});
}

TEST(Simplex, SolvesWithThousandsOfViolatedRows) {
  LpGenerator generator(5, {.columns = 40, .rows = 3000, .row_length = 3, .open = 0});
  CheckedLp lp(make_simplex_lp, generator.lp());
  EXPECT_EQ(lp.solve(), LpStatus::Optimal);
}

// The tolerances hold for the rows as given, and the duals refer to them.
TEST(Simplex, SolvesWithRowsScaledUp) {
  for (int seed = 0; seed < kSeeds; ++seed) {
    SCOPED_TRACE(seed);
    LpGenerator generator(seed, shape_of(seed));
    CheckedLp lp(make_simplex_lp, generator.lp());
    for (int step = 0; step < 10; ++step) {
      std::vector<Entry> row = generator.row();
      const auto [lower, upper] = generator.row_bounds(row);
      for (Entry& e : row) e.value *= 1e4;
      lp.add_row(row, 1e4 * lower, 1e4 * upper);
      generator.change(lp);
      lp.solve();
    }
  }
}

TEST(Simplex, FindsAFeasiblePointWithoutCosts) {
  LpData data = LpGenerator(3, {.columns = 200, .rows = 300, .integral = true}).lp();
  std::ranges::fill(data.costs, 0);
  EXPECT_EQ(CheckedLp(make_simplex_lp, data).solve(), LpStatus::Optimal);
}

// Maximizes the sum of x over the unit ball, as x_j^2 <= t_j and sum t_j <= 1, by tangents that
// become nearly parallel.
TEST(Simplex, ConvergesOnAnOuterApproximation) {
  constexpr int kOrder = 16;
  LpData data;
  data.costs.assign(2 * kOrder, 0);
  std::fill_n(data.costs.begin(), kOrder, -1);
  data.lower.assign(2 * kOrder, 0);
  data.upper.assign(2 * kOrder, 1);
  CheckedLp lp(make_simplex_lp, data);
  std::vector<Entry> sum(kOrder);
  for (int j = 0; j < kOrder; ++j) sum[j] = {kOrder + j, 1};
  lp.add_row(sum, -kInfinity, 1);
  for (int round = 0; round < 40; ++round) {
    ASSERT_EQ(lp.solve(), LpStatus::Optimal);
    const std::vector<double> x(lp->primal().begin(), lp->primal().end());
    for (int j = 0; j < kOrder; ++j) {
      lp.add_row({{j, 2 * x[j]}, {kOrder + j, -1}}, -kInfinity, x[j] * x[j]);
    }
  }
  ASSERT_EQ(lp.solve(), LpStatus::Optimal);
  EXPECT_NEAR(lp->objective(), -std::sqrt(kOrder), 1e-6);
}

TEST(Simplex, RestoresAcrossRefactorizationsAndLastingChanges) {
  for (int seed = 0; seed < 10; ++seed) {
    LpGenerator generator(seed, {.columns = 40, .rows = 50, .row_length = 4 + 4 * seed, .open = 0});
    CheckedLp lp(make_simplex_lp, generator.lp(), {.careful = seed % 2 == 0});
    ASSERT_EQ(lp.solve(), LpStatus::Optimal);
    const std::vector<BasisStatus> basis = lp.basis();
    lp->save();
    for (int j = 0; j < lp.data().columns(); ++j) {
      const auto [lower, upper] = generator.column_bounds(j);
      lp.set_bounds(j, lower, upper);
      if (j % 10 == 9) lp.set_costs(generator.costs());
      ASSERT_EQ(lp.solve(), LpStatus::Optimal);
      lp->restore();
      ASSERT_EQ(lp.basis(), basis);
    }
  }
}

TEST(Simplex, RepairsAnyBasis) {
  const LpData data = LpGenerator(4, {.columns = 30, .rows = 40, .open = 0.1}).lp();
  CheckedLp lp(make_simplex_lp, data);
  const LpStatus expected = lp.solve();
  for (const BasisStatus status : {BasisStatus::Basic, BasisStatus::Upper, BasisStatus::Free}) {
    lp->set_basis(std::vector(70, status));
    EXPECT_EQ(lp.solve(), expected);
    EXPECT_EQ(std::ranges::count(lp.basis(), BasisStatus::Basic), 40);
  }
}

}  // namespace
}  // namespace loxia::test
