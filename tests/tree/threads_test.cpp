#include <gtest/gtest.h>

#include <stdexcept>
#include <thread>

#include "context/subproblems.hpp"
#include "support/enumeration.hpp"
#include "support/market_split.hpp"
#include "support/random.hpp"
#include "support/random_models.hpp"
#include "support/seeds.hpp"
#include "support/surroundings.hpp"
#include "tree/given_value.hpp"
#include "tree/lp/outer_lp.hpp"

namespace loxia::test {
namespace {

class Threads : public ::testing::TestWithParam<const char*> {
 protected:
  Options with_threads(int threads) const { return {.method = GetParam(), .threads = threads}; }
};

TEST_P(Threads, AgreeWithEnumeration) {
  for (int seed = 0; seed < seed_count(16); ++seed) {
    const Model model = seed % 2 == 0 ? binary_model(seed) : random_model(seed);
    Options options = with_threads(2 + seed % 3);
    options.presolve = seed % 4 < 2;
    EXPECT_TRUE(agrees(model, solve(model, options), enumerate(model))) << "seed " << seed;
  }
}

TEST_P(Threads, FindTheOptimumOfOneThreadAndRepeatExactly) {
  const Model model = market_split(20, 6, 1);
  const Result alone = solve(model, with_threads(1));
  for (const int threads : {2, 5}) {
    const Result first = solve(model, with_threads(threads));
    const Result second = solve(model, with_threads(threads));
    EXPECT_TRUE(agrees(model, first, {Status::Optimal, alone.objective.value()}));
    EXPECT_GT(first.nodes, 200);
    EXPECT_EQ(first.nodes, second.nodes);
    EXPECT_EQ(first.x, second.x);
    EXPECT_EQ(first.bound, second.bound);
  }
}

TEST_P(Threads, KeepToLimitsAndCallHooksOnTheCallingThread) {
  Options options = with_threads(3);
  options.node_limit = 101;
  Hooks hooks;
  const std::thread::id caller = std::this_thread::get_id();
  hooks.incumbent = [&](const Solution&) { EXPECT_EQ(std::this_thread::get_id(), caller); };
  const Model model = market_split(40, 10, 1);
  const Result result = solve(model, options, hooks);
  EXPECT_EQ(result.status, Status::NodeLimit);
  EXPECT_EQ(result.nodes, 101);

  for (const int limit : {2, 3, 7}) {
    options.node_limit = limit;
    EXPECT_EQ(solve(model, options).nodes, limit);
  }

  options = with_threads(3);
  options.time_limit = 0.1;
  EXPECT_EQ(solve(model, options).status, Status::TimeLimit);
  hooks.incumbent = [](const Solution&) { throw std::runtime_error("from the hook"); };
  EXPECT_THROW(solve(model, with_threads(3), hooks), std::runtime_error);
}

// Otherwise the lead would wait for a scout's whole first relaxation.
TEST(Scout, IsStoppedByWorkThatASolverHasNotCountedYet) {
  constexpr int kSize = 150;
  Random random(1);
  Problem problem;
  std::vector<Entry> row(kSize);
  for (int j = 0; j < kSize; ++j) problem.add_column(0, kInfinity, 1);
  for (int i = 0; i < kSize; ++i) {
    for (int j = 0; j < kSize; ++j) row[j] = {j, random.uniform(-1, 2)};
    problem.add_row(row, 1, kInfinity);
  }
  Surroundings surroundings;
  const auto is_spent = [](std::int64_t uncounted) { return uncounted > 0; };

  const Stop lp_stop(surroundings.stop, is_spent);
  const Environment lp_environment = surroundings.stopped_by(lp_stop);
  ASSERT_FALSE(lp_stop.reached());
  EXPECT_EQ(OuterLp(problem, lp_environment).solve({}), LpStatus::Stopped);

  const Stop conic_stop(surroundings.stop, is_spent);
  const Environment conic_environment = surroundings.stopped_by(conic_stop);
  GivenValue incumbent;
  Subproblems subproblems(problem, conic_environment, incumbent);
  EXPECT_EQ(subproblems.solve_box(problem.lower, problem.upper, {}).status, BoxStatus::Stopped);
}

INSTANTIATE_TEST_SUITE_P(Methods, Threads, ::testing::Values("oa-tree", "conic-tree", "auto"));

}  // namespace
}  // namespace loxia::test
