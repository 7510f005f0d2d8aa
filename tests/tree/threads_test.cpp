#include <gtest/gtest.h>

#include <stdexcept>
#include <thread>

#include "model/standard_form.hpp"
#include "support/enumeration.hpp"
#include "support/market_split.hpp"
#include "support/random_models.hpp"
#include "support/seeds.hpp"
#include "tree/lp_relaxation.hpp"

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

  options = with_threads(3);
  options.time_limit = 0.1;
  EXPECT_EQ(solve(model, options).status, Status::TimeLimit);
  hooks.incumbent = [](const Solution&) { throw std::runtime_error("from the hook"); };
  EXPECT_THROW(solve(model, with_threads(3), hooks), std::runtime_error);
}

// Otherwise the lead would wait for a scout's whole first LP.
TEST(Scout, CanBeStoppedByItsWorkInsideAnLpSolve) {
  const StandardForm form(market_split(20, 6, 1));
  const Options options;
  const Techniques techniques("");
  const Hooks hooks;
  Reporter reporter;
  Statistics statistics;
  std::int64_t work = 0;
  const Stop stop(kInfinity, kInfinity, [&] { return work > 0; });
  const Environment environment{options, techniques, hooks, stop, reporter, statistics, work};
  LpRelaxation lp(form.problem(), environment);
  lp.set_basis(lp.basis());
  ASSERT_EQ(work, 0);
  EXPECT_EQ(lp.solve({}), LpStatus::Stopped);
}

INSTANTIATE_TEST_SUITE_P(Methods, Threads, ::testing::Values("oa-tree", "conic-tree", "auto"));

}  // namespace
}  // namespace loxia::test
