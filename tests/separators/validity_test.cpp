#include <gtest/gtest.h>

#include <algorithm>
#include <string>

#include "separators/bench.hpp"
#include "support/disguise.hpp"
#include "support/enumeration.hpp"
#include "support/milp_models.hpp"
#include "support/random_models.hpp"
#include "support/seeds.hpp"
#include "tree/separators/milp_cuts.hpp"

namespace loxia::test {
namespace {

constexpr double kMostCutViolation = 1e-8;
constexpr int kRoundsPerModel = 4;

// A node's bounds must not leak into a cut, and tightened global bounds may.
void restrict_bounds(SeparatorBench& bench, int seed) {
  Domain domain(bench.problem);
  if (seed % 4 == 1 || seed % 4 == 2) domain.fix(seed % 5, seed % 3 == 0 ? 0 : 1);
  if (seed % 4 == 2) bench.lp.set_global_bounds(domain);
  bench.lp.set_domain(domain);
}

// Runs rounds of separation, each on the cuts of those before. Returns the number of cuts.
int check_rounds(SeparatorBench& bench, const auto& separate) {
  std::vector<Cut> all;
  std::vector<Cut> cuts;
  for (int round = 0; round < kRoundsPerModel && bench.solve(cuts); ++round) {
    cuts = separate();
    for (const Cut& cut : cuts) {
      EXPECT_GT(cut.violation(bench.x), 1e-6);
      EXPECT_NEAR(cut.largest(), 1, 1e-15);
      EXPECT_TRUE(std::ranges::is_sorted(cut.entries, {}, &Entry::index));
    }
    all.insert(all.end(), cuts.begin(), cuts.end());
  }
  EXPECT_LE(bench.worst_violation(all), kMostCutViolation);
  return static_cast<int>(all.size());
}

class EachSeparator : public testing::TestWithParam<std::string_view> {};

TEST_P(EachSeparator, KeepsEveryIntegerPoint) {
  const int models = seed_count(300);
  int cuts = 0;
  for (int seed = 0; seed < models; ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    SeparatorBench bench(milp_model(seed));
    restrict_bounds(bench, seed);
    if (seed % 7 == 0) bench.longest_cut = 3;
    cuts += check_rounds(bench, [&] { return bench.separate(GetParam()); });
  }
  EXPECT_GE(cuts, models / 20);
}

std::vector<std::string_view> row_separators() {
  std::vector<std::string_view> names;
  for (const NamedSeparator& named : make_separators(SeparatorRole::Rows, {}, {}))
    names.push_back(name_of(named.technique));
  return names;
}

INSTANTIATE_TEST_SUITE_P(Separators, EachSeparator, testing::ValuesIn(row_separators()));

TEST(MilpCuts, TogetherKeepEveryIntegerPoint) {
  const int models = seed_count(300);
  int cuts = 0;
  for (int seed = 0; seed < models; ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    SeparatorBench bench(milp_model(1'000'000'000 + seed));
    restrict_bounds(bench, seed);
    MilpCuts milp_cuts(bench.problem, bench.environment);
    cuts += check_rounds(bench, [&] {
      std::vector<Cut> found;
      milp_cuts.separate(bench.lp, bench.x, found);
      return found;
    });
  }
  EXPECT_GE(cuts, models);
}

TEST(MilpCuts, SolvesAgreeWithEnumeration) {
  for (int seed = 0; seed < seed_count(100); ++seed) {
    Model model = milp_model(seed);
    const Enumeration truth = enumerate(model);
    Random random(seed);
    if (seed % 3 == 0) model = disguised(model, {.permute = true, .rescale = 1e3}, random);
    for (const bool presolve : {true, false}) {
      // Without heuristics, a point that is cut off stays lost.
      const Options options{.method = "oa-tree",
                            .presolve = presolve,
                            .disable = seed % 2 == 0 ? "rounding,diving,rens,rins" : ""};
      EXPECT_TRUE(agrees(model, solve(model, options), truth))
          << "seed " << seed << ", presolve " << presolve;
    }
  }
}

}  // namespace
}  // namespace loxia::test
