#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "separators/bench.hpp"
#include "support/enumeration.hpp"
#include "support/sketch.hpp"
#include "tree/separators/cut_schedule.hpp"
#include "tree/separators/cut_selection.hpp"
#include "tree/separators/milp_cuts.hpp"

namespace loxia::test {
namespace {

// Whether one of the cuts is a positive multiple of coefficients'x <= limit.
bool has_cut(const std::vector<Cut>& cuts, const std::vector<double>& coefficients, double limit) {
  const double largest =
      std::abs(std::ranges::max(coefficients, {}, [](double a) { return a * a; }));
  return std::ranges::any_of(cuts, [&](const Cut& cut) {
    std::vector<double> difference = coefficients;
    add_scaled(cut.entries, largest, difference);
    difference.push_back(limit + largest * cut.lower);
    return std::ranges::all_of(difference, [](double d) { return std::abs(d) < 1e-7; });
  });
}

Affine weighted_binaries(Sketch& sketch, const std::vector<double>& weights) {
  Affine sum;
  for (const double weight : weights) sum = sum + weight * sketch.binary();
  return sum;
}

TEST(Mir, RoundsARowWithAContinuousVariable) {
  Sketch s;
  const Affine n = s.integer(0, 10, -1);
  s.at_most(n - s.continuous(0, kInfinity, 3), 2.5);
  SeparatorBench bench(s.model);
  ASSERT_TRUE(bench.solve());
  EXPECT_TRUE(has_cut(bench.separate("mir"), {1, -2}, 2));
}

TEST(Mir, AggregatesThroughAFreeVariable) {
  Sketch s;
  const Affine n = s.integer(0, 10, -1);
  const Affine excess = s.continuous(0, kInfinity, 3);
  const Affine link = s.continuous();
  s.at_most(n - link, 0);
  s.at_most(link - excess, 2.5);
  SeparatorBench bench(s.model);
  ASSERT_TRUE(bench.solve());
  EXPECT_TRUE(has_cut(bench.separate("mir"), {1, -2, 0}, 2));
}

TEST(Mir, SubstitutesAVariableBound) {
  Sketch s;
  const Affine flow = s.continuous(0);
  const Affine open = s.binary(1);
  s.at_most(flow - 10 * open, 0);
  s.at_least(flow + s.continuous(0, kInfinity, 1), 4);
  SeparatorBench bench(s.model);
  ASSERT_TRUE(bench.solve());
  ASSERT_TRUE(bench.solve(bench.separate("mir")));
  EXPECT_NEAR(bench.lp.objective(), 1, 1e-7);
}

TEST(ZeroHalf, FindsAnOddCycle) {
  Sketch s;
  const std::vector<Affine> x{s.binary(1), s.binary(1), s.binary(1), s.binary(1), s.binary(1)};
  for (int k = 0; k < 5; ++k) s.at_least(x[k] + x[(k + 1) % 5], 1);
  SeparatorBench bench(s.model);
  ASSERT_TRUE(bench.solve());
  EXPECT_TRUE(has_cut(bench.separate("zero-half"), {-1, -1, -1, -1, -1}, -3));
}

// Its cuts are known to describe the convex hull of lot sizing without capacities.
TEST(FlowPaths, CloseTheGapOfLotSizing) {
  for (int seed = 0; seed < 20; ++seed) {
    Random random(seed);
    Sketch s;
    Affine stock = s.continuous(0, kInfinity, 10);
    for (int period = 0; period < 7; ++period) {
      const Affine made = s.continuous(0, kInfinity, random.uniform());
      s.at_most(made - 1000 * s.binary(random.uniform(5, 30)), 0);
      const Affine left = s.continuous(0, kInfinity, random.uniform());
      s.equal(stock + made - left, random.integer(1, 9));
      stock = left;
    }
    SeparatorBench bench(s.model);
    std::vector<Cut> cuts;
    do {
      ASSERT_TRUE(bench.solve(cuts));
      cuts = bench.separate("flow-paths");
    } while (!cuts.empty());
    const double best = enumerate(s.model).objective;
    EXPECT_NEAR(bench.lp.objective(), best, 1e-3 * best) << seed;
  }
}

TEST(Gomory, ClosesTheGapOfATextbookProgram) {
  Sketch s;
  const Affine a = s.integer(0, 10);
  const Affine b = s.integer(0, 10, -1);
  s.at_most(3 * a + 2 * b, 6);
  s.at_most(-3 * a + 2 * b, 0);
  SeparatorBench bench(s.model);
  ASSERT_TRUE(bench.solve());
  EXPECT_NEAR(bench.lp.objective(), -1.5, 1e-9);
  EXPECT_TRUE(has_cut(bench.separate("gomory"), {0, 1}, 1));
}

TEST(KnapsackCovers, LiftsToAFacet) {
  Sketch s;
  s.at_most(weighted_binaries(s, {11, 6, 6, 5, 5, 4, 1}), 19);
  SeparatorBench bench(s.model);
  const auto cuts = bench.separate_at("knapsack-covers", {0, 0, 0.95, 0.95, 0.95, 0.95, 0});
  EXPECT_TRUE(has_cut(cuts, {2, 1, 1, 1, 1, 1, 0}, 3));
}

TEST(KnapsackCovers, LiftsFurtherWithinAClique) {
  for (const bool exclusive : {false, true}) {
    Sketch s;
    const Affine sum = weighted_binaries(s, {5, 5, 5, 5});
    const Affine first = s.binary();
    const Affine second = s.binary();
    s.at_most(sum + 4 * first + 4.5 * second, 13.9);
    if (exclusive) s.at_most(first + second, 1);
    SeparatorBench bench(s.model);
    const auto cuts = bench.separate_at("knapsack-covers", {0.9, 0.9, 0.9, 0, 0, 0});
    EXPECT_EQ(has_cut(cuts, {1, 1, 1, 1, 1, 1}, 2), exclusive);
    EXPECT_LE(bench.worst_violation(cuts), 1e-9);
  }
}

TEST(KnapsackCovers, KeepsAPointThatFitsUpToRoundOff) {
  Sketch s;
  s.at_most(weighted_binaries(s, {0.1, 0.2, 0.25}), 0.3);
  SeparatorBench bench(s.model);
  for (const char* name : {"knapsack-covers", "cliques", "mir"}) {
    for (const Cut& cut : bench.separate_at(name, {0.9, 0.8, 0.2}))
      EXPECT_LE(cut.violation(std::vector<double>{1, 1, 0}), 1e-9) << name;
  }
}

TEST(FlowCovers, FindsTheCoverOfTwoInflows) {
  Sketch s;
  Affine total;
  for (int arc = 0; arc < 2; ++arc) {
    const Affine flow = s.continuous(0);
    s.at_most(flow - 6 * s.binary(), 0);
    total = total + flow;
  }
  s.at_most(total, 10);
  SeparatorBench bench(s.model);
  EXPECT_TRUE(has_cut(bench.separate_at("flow-covers", {6, 1, 4, 4.0 / 6}), {1, -4, 1, -4}, 2));
}

Model triangle_of_conflicts() {
  Sketch s;
  const Affine x[] = {s.binary(-1), s.binary(-1), s.binary(-1), s.binary()};
  for (int i = 0; i < 4; ++i) {
    for (int j = 0; j < i; ++j) s.at_most(x[i] + x[j], 1);
  }
  return s.model;
}

TEST(Cliques, JoinsPairsAndCompletesWithZeros) {
  SeparatorBench bench(triangle_of_conflicts());
  ASSERT_TRUE(bench.solve());
  EXPECT_TRUE(has_cut(bench.separate("cliques"), {1, 1, 1, 1}, 1));
}

TEST(ImpliedBounds, FollowsAChainOfRows) {
  Sketch s;
  const Affine open = s.binary(1);
  const Affine first = s.continuous(0, 100);
  const Affine second = s.continuous(0, 2, -1);
  s.at_most(first - 100 * open, 0);
  s.at_most(second - first, 0);
  SeparatorBench bench(s.model);
  ASSERT_TRUE(bench.solve());
  EXPECT_TRUE(has_cut(bench.separate("implied-bounds"), {-2, 0, 1}, 0));
}

TEST(Disjunctions, GivesEachTermItsOwnBigM) {
  Sketch s;
  const Affine feed = s.continuous(0, 10);
  const Affine product = s.continuous(0, 100);
  Affine chosen;
  for (const double yield : {0.5, 0.6, 0.9}) {
    const Affine mode = s.binary();
    s.at_most(product - yield * feed + 100 * mode, 100);
    chosen = chosen + mode;
  }
  s.equal(chosen, 1);
  SeparatorBench bench(s.model);
  const auto cuts = bench.separate_at("disjunctions", {10, 50, 0.4, 0.3, 0.3});
  EXPECT_TRUE(has_cut(cuts, {-0.5, 1, 0, -1, -4}, 0));
  EXPECT_LE(bench.worst_violation(cuts), 1e-9);
}

// The share of a long search that goes to rounds of cuts, when the gap is one.
double scheduled_share(double root_gain, double node_gain) {
  constexpr std::int64_t kNodeWork = 100;
  constexpr std::int64_t kRoundWork = 500;
  CutSchedule schedule;
  schedule.start(0, 0, root_gain);
  std::int64_t now = 0;
  std::int64_t spent = 0;
  for (int node = 0; node < 1'000'000; ++node) {
    now += kNodeWork;
    if (!schedule.is_due(now, 1)) continue;
    spent += kRoundWork;
    schedule.record(now += kRoundWork, 1, 0, node_gain);
  }
  return static_cast<double>(spent) / static_cast<double>(now);
}

TEST(CutSchedule, CarriesOverToAnotherCountOfWork) {
  CutSchedule schedule;
  schedule.reopen(0);
  EXPECT_FALSE(schedule.is_due(100, 1));
  schedule.start(1'000'000, 0, 0.5);
  schedule.reopen(0);
  EXPECT_TRUE(schedule.is_due(100, 1));
}

TEST(CutSchedule, SpendsWorkOnlyWhereCutsPay) {
  EXPECT_GT(scheduled_share(0.5, 0.1), 0.1);
  EXPECT_LT(scheduled_share(0.5, 0.1), 0.3);
  EXPECT_LT(scheduled_share(0, 0.1), 0.01);
  EXPECT_LT(scheduled_share(0.5, 0), 0.01);
}

TEST(CutCollector, DropsEntriesOnlyThroughBounds) {
  Sketch s;
  for (const double upper : {10.0, 1000.0, kInfinity, 1.0}) s.continuous(0, upper);
  SeparatorBench bench(s.model);
  const std::vector<double> x{5, 0, 0, 0};
  const Implications implications(bench.problem);
  const LpPoint point(bench.lp, x, implications);
  CutCollector collector(point, 2, bench.stop);
  EXPECT_FALSE(collector.add(std::vector<Entry>{{0, 1}, {2, -1e-8}}, 1));
  ASSERT_TRUE(collector.add(std::vector<Entry>{{0, 1}, {1, -1e-8}}, 1));
  EXPECT_TRUE(has_cut(collector.cuts(), {1, 0, 0, 0}, 1 + 1e-5));
  ASSERT_TRUE(collector.add(std::vector<Entry>{{0, 1}, {2, -0.1}, {3, -0.5}}, 1));
  EXPECT_TRUE(has_cut(collector.cuts(), {1, 0, -0.1, 0}, 1.5));
}

TEST(CutSelection, PrefersDeepCutsAndSkipsParallelOnes) {
  Problem problem;
  for (int j = 0; j < 3; ++j) problem.add_column(0, 1);
  const std::vector<Cut> cuts{{{{0, 1}, {1, 0.01}}, 0.4}, {{{0, 1}}, 0.5}, {{{1, 1}, {2, 1}}, 0.2}};
  const std::vector<double> x(3);
  std::int64_t work = 0;
  EXPECT_EQ(select_cuts(cuts, problem, x, 100, work), (std::vector<int>{1, 2}));
  EXPECT_EQ(select_cuts(cuts, problem, x, 2, work), (std::vector<int>{1}));
}

TEST(MilpCuts, DoesNothingWhenAllSeparatorsAreDisabled) {
  SeparatorBench bench(
      triangle_of_conflicts(),
      "implied-bounds,disjunctions,cliques,mir,knapsack-covers,flow-covers,flow-paths,"
      "zero-half,gomory");
  ASSERT_TRUE(bench.solve());
  const std::int64_t work = bench.work;
  std::vector<Cut> cuts;
  MilpCuts(bench.problem, bench.environment).separate(bench.lp, bench.x, cuts);
  EXPECT_TRUE(cuts.empty());
  EXPECT_EQ(bench.work, work);
}

TEST(MilpCuts, RestsSeparatorsThatFindNothing) {
  Sketch s;
  s.at_most(s.binary(-1) + s.binary(-1), 1);
  SeparatorBench bench(s.model);
  ASSERT_TRUE(bench.solve());
  MilpCuts milp_cuts(bench.problem, bench.environment);
  std::vector<Cut> cuts;
  for (int round = 0; round < 100; ++round) milp_cuts.separate(bench.lp, bench.x, cuts);
  EXPECT_TRUE(cuts.empty());
  EXPECT_LE(bench.statistics.counter("separator", "mir").calls, 10);
}

}  // namespace
}  // namespace loxia::test
