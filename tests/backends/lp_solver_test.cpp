// What every LpSolver must do.

#include <set>
#include <string>
#include <thread>

#include "backends/lp_harness.hpp"

namespace loxia::test {
namespace {

struct LpBackend {
  const char* name;
  LpFactory make;
};

class LpConformance : public testing::TestWithParam<LpBackend> {
 protected:
  CheckedLp make(LpData data) { return {GetParam().make, std::move(data)}; }
  CheckedLp make_boxed(int seed) {
    return make(LpGenerator(seed, {.columns = 30, .rows = 25, .row_length = 6, .open = 0}).lp());
  }
};

TEST_P(LpConformance, SolvesWithoutRows) {
  CheckedLp lp = make({{1, -1, 0}, {2, 0, -kInfinity}, {5, 3, kInfinity}});
  ASSERT_EQ(lp.solve(), LpStatus::Optimal);
  EXPECT_EQ(lp->objective(), -1);
  lp.set_costs({1, -1, 1});
  EXPECT_EQ(lp.solve(), LpStatus::Unbounded);
}

TEST_P(LpConformance, SolvesWithoutColumns) {
  CheckedLp lp = make({});
  EXPECT_EQ(lp.solve(), LpStatus::Optimal);
  lp.add_row({}, -1, 1);
  EXPECT_EQ(lp.solve(), LpStatus::Optimal);
  lp.add_row({}, -kInfinity, -1);
  EXPECT_EQ(lp.solve(), LpStatus::Infeasible);
}

TEST_P(LpConformance, GivesRaysOverFreeColumns) {
  CheckedLp lp = make({{1, 0}, {-kInfinity, -kInfinity}, {kInfinity, kInfinity}});
  lp.add_row({{0, 1}, {1, -1}}, 0, kInfinity);
  EXPECT_EQ(lp.solve(), LpStatus::Unbounded);
  lp.add_row({{0, 1}, {1, 1}}, 2, kInfinity);
  ASSERT_EQ(lp.solve(), LpStatus::Optimal);
  EXPECT_NEAR(lp->objective(), 1, 1e-12);
  lp.add_row({{0, 1}}, -kInfinity, 0.5);
  EXPECT_EQ(lp.solve(), LpStatus::Infeasible);
}

TEST_P(LpConformance, CrossedBoundsAreInfeasible) {
  CheckedLp lp = make_boxed(1);
  lp->set_bounds(0, 1, 0);
  EXPECT_EQ(lp->solve({}, Stop()), LpStatus::Infeasible);
  lp.set_bounds(0, -2, 2);
  EXPECT_EQ(lp.solve(), LpStatus::Optimal);
}

TEST_P(LpConformance, ObeysLimits) {
  CheckedLp reference = make_boxed(2);
  ASSERT_EQ(reference.solve(), LpStatus::Optimal);
  EXPECT_GT(reference->work(), 0);
  EXPECT_EQ(make_boxed(2).solve({.iterations = 2}), LpStatus::IterationLimit);
  EXPECT_EQ(make_boxed(2).solve({.cutoff = reference->objective() - 1}), LpStatus::Cutoff);
  EXPECT_EQ(make_boxed(2).solve({.cutoff = reference->objective() + 1}), LpStatus::Optimal);
  CheckedLp stopped = make_boxed(2);
  EXPECT_EQ(stopped->solve({}, Stop(0)), LpStatus::Stopped);
  EXPECT_EQ(stopped.solve(), LpStatus::Optimal);
}

TEST_P(LpConformance, ReturnsToABasisWithoutPivots) {
  CheckedLp lp = make_boxed(3);
  ASSERT_EQ(lp.solve(), LpStatus::Optimal);
  const std::vector<BasisStatus> basis = lp.basis();
  lp->save();
  for (int j = 0; j < lp.data().columns(); ++j) {
    const double lower = lp.data().lower[j];
    const double upper = lp.data().upper[j];
    lp.set_bounds(j, upper, upper);
    lp.solve({.iterations = 5});
    lp.set_bounds(j, lower, upper);
    j % 3 == 0 ? lp->set_basis(basis) : lp->restore();
    ASSERT_EQ(lp.solve(), LpStatus::Optimal);
    EXPECT_EQ(lp->iterations(), 0);
  }
}

TEST_P(LpConformance, TableauWeightsInvertTheBasis) {
  CheckedLp lp = make_boxed(4);
  ASSERT_EQ(lp.solve(), LpStatus::Optimal);
  const std::vector<BasisStatus> basis = lp.basis();
  const int columns = lp.data().columns();
  for (int j = 0; j < columns; ++j) {
    std::vector<Entry> weights;
    ASSERT_EQ(lp->tableau_weights(j, weights), basis[j] == BasisStatus::Basic);
    if (basis[j] != BasisStatus::Basic) continue;
    std::vector<double> row(columns);
    for (const Entry& w : weights) {
      EXPECT_NE(basis[columns + w.index], BasisStatus::Basic);
      add_scaled(lp.data().rows[w.index], w.value, row);
    }
    for (int k = 0; k < columns; ++k) {
      if (basis[k] != BasisStatus::Basic) continue;
      EXPECT_NEAR(row[k], k == j, 1e-9);
    }
  }
}

TEST_P(LpConformance, ProvesEveryAnswerAfterRandomChanges) {
  std::set<LpStatus> seen;
  for (int seed = 0; seed < 60 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    LpGenerator generator(seed, {.columns = 3 + seed % 13,
                                 .rows = seed % 17,
                                 .open = 0.2 * (seed % 4),
                                 .miss = 0.1 * (seed % 3),
                                 .integral = seed % 2 == 0});
    CheckedLp lp(GetParam().make, generator.lp(), {.careful = seed % 5 == 0});
    for (int step = 0; step < 20 && !HasFailure(); ++step) {
      seen.insert(lp.solve());
      for (int k = generator.random().integer(1, 3); k > 0; --k) generator.change(lp);
    }
  }
  EXPECT_EQ(seen, (std::set{LpStatus::Optimal, LpStatus::Infeasible, LpStatus::Unbounded}));
}

TEST_P(LpConformance, ThreadsRepeatTheSameSolve) {
  std::vector<std::pair<double, std::int64_t>> answers(3);
  std::vector<std::thread> threads;
  threads.reserve(answers.size());
  for (auto& answer : answers) {
    threads.emplace_back([&answer, this] {
      CheckedLp lp = make_boxed(5);
      EXPECT_EQ(lp.solve(), LpStatus::Optimal);
      answer = {lp->objective(), lp->work()};
    });
  }
  for (std::thread& thread : threads) thread.join();
  EXPECT_EQ(answers[0], answers[1]);
  EXPECT_EQ(answers[0], answers[2]);
}

INSTANTIATE_TEST_SUITE_P(Backends, LpConformance,
                         testing::Values(LpBackend{"highs", make_highs_lp},
                                         LpBackend{"simplex", make_simplex_lp}),
                         [](const auto& backend) { return std::string(backend.param.name); });

}  // namespace
}  // namespace loxia::test
