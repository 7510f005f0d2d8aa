#include <gtest/gtest.h>

#include <algorithm>
#include "support/enumeration.hpp"
#include "support/seeds.hpp"
#include "support/sketch.hpp"
#include "support/sparse_models.hpp"
#include "tree/relaxation/linking_columns.hpp"
#include "tree/relaxation/working_set.hpp"

namespace loxia::test {
namespace {

Statistic counter_of(const Result& result, std::string_view name) {
  const auto found = std::ranges::find(result.statistics, name, &Statistic::name);
  return found == result.statistics.end() ? Statistic() : *found;
}

TEST(ConicTree, AnalyzesTheFactorsOfFewNodes) {
  const Result result =
      solve(sparse_truss(60, 8, 9, 1),
            {.node_limit = 200, .method = "conic-tree", .disable = "rens,rins,sifting"});
  EXPECT_GT(counter_of(result, "analysis").calls, 0);
  EXPECT_LT(5 * counter_of(result, "analysis").calls, counter_of(result, "conic").calls);
}

TEST(Sifting, FindsTheOptimumOfWholeSolves) {
  std::int64_t solves = 0;
  std::int64_t final_solves = 0;
  for (int seed = 0; seed < seed_count(12); ++seed) {
    const Model model =
        seed % 2 == 0 ? sparse_portfolio(30, 3, seed) : sparse_truss(24, 3, 3, seed);
    const Result whole = solve(model, {.method = "conic-tree", .disable = "sifting"});
    ASSERT_EQ(whole.status, Status::Optimal);
    EXPECT_EQ(counter_of(whole, "sifting").calls, 0);
    // Without heuristics, a false bound would lose the optimum.
    const Result sifted =
        solve(model, {.method = "conic-tree",
                      .presolve = seed % 4 < 2,
                      .disable = "rounding,diving,reweighting,exchange,rens,rins"});
    EXPECT_TRUE(agrees(model, sifted, {Status::Optimal, whole.objective.value()})) << seed;
    solves += counter_of(sifted, "sifting").calls;
    final_solves += counter_of(sifted, "sifting").successes;
  }
  EXPECT_GT(final_solves, 100);
  EXPECT_GT(solves, final_solves);
}

TEST(Sifting, ProvesInfeasibilityOverAllColumns) {
  const Model model = sparse_truss(16, 3, 2, 1);
  const Result result = solve(model, {.method = "conic-tree"});
  EXPECT_EQ(result.status, Status::Infeasible);
  EXPECT_GT(counter_of(result, "sifting").successes, 0);
}

TEST(Sifting, IsWhatAutoStartsWithUnderALargeDenseNorm) {
  EXPECT_EQ(solve(sparse_portfolio(30, 3, 1), {.node_limit = 1}).method, "conic-tree");
  EXPECT_EQ(solve(sparse_truss(24, 3, 3, 1), {.node_limit = 1}).method, "oa-tree");
}

TEST(Auto, StartsOnConicBoundsWhereEachIntegerShapesSeveralCones) {
  for (const int cones : {1, 2}) {
    Sketch sketch;
    Affine total;
    for (int bar = 0; bar < 6; ++bar) {
      const Affine area = sketch.integer(0, 9);
      total = total + (1 + 0.1 * bar) * area;
      for (int k = 0; k < cones; ++k) {
        const Affine force = sketch.continuous(1, 2, -1);
        sketch.cone(ConeKind::RotatedSecondOrder, {area, sketch.continuous(0, 9, 1 + k), force});
      }
    }
    sketch.at_most(total, 20.5);
    const Result result = solve(sketch.model, {.node_limit = 1, .presolve = false});
    EXPECT_EQ(result.method, cones == 1 ? "oa-tree" : "conic-tree");
  }
}

TEST(WorkingSet, HoldsWhatIsUnusedUntilItsReducedCostPointsAway) {
  Problem problem;
  for (int j = 0; j < 4; ++j) problem.add_column(0, 1, 0, true);
  problem.add_column(-kInfinity, 1, 0, true);
  const Domain domain(problem);
  WorkingSet set(problem);
  std::vector<double> upper;
  EXPECT_FALSE(set.narrow(domain, upper));

  set.observe(domain, std::vector<double>{0.5, 1e-9, 0, 0, 0});
  ASSERT_TRUE(set.narrow(domain, upper));
  EXPECT_EQ(upper, (std::vector<double>{1, 0, 0, 0, 1}));
  EXPECT_FALSE(set.release({{{0, -1}, {1, 2}}, 0}, domain, upper));
  EXPECT_TRUE(set.release({{{1, 2}, {2, -3}}, 0}, domain, upper));
  ASSERT_TRUE(set.narrow(domain, upper));
  EXPECT_EQ(upper, (std::vector<double>{1, 0, 1, 0, 1}));
}

TEST(LinkingColumns, FallToWhatTheirRowsNeed) {
  Problem problem;
  const int x = problem.add_column(-kInfinity, kInfinity);
  const int idle = problem.add_column(0, 1, 0, true);
  const int priced = problem.add_column(0, 1, -1, true);
  const int covering = problem.add_column(0, 1, 0, true);
  for (const int z : {idle, priced, covering}) {
    problem.add_row(std::vector<Entry>{{x, 1}, {z, -4}}, -kInfinity, 0);
    problem.add_row(std::vector<Entry>{{x, 1}, {z, 4}}, 0, kInfinity);
  }
  problem.add_row(std::vector<Entry>{{idle, 1}, {priced, 1}}, -kInfinity, 2);
  problem.add_row(std::vector<Entry>{{priced, 1}, {covering, 1}}, 1, kInfinity);
  std::vector<double> point{-1, 0.75, 0.75, 0.75};
  LinkingColumns(problem).lower(Domain(problem), point);
  EXPECT_EQ(point, (std::vector<double>{-1, 0.25, 0.75, 0.75}));
}

}  // namespace
}  // namespace loxia::test
