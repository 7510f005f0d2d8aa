#include <gtest/gtest.h>

#include <algorithm>
#include <string>

#include "separators/bench.hpp"
#include "support/disguise.hpp"
#include "support/enumeration.hpp"
#include "support/milp_models.hpp"
#include "support/random_models.hpp"
#include "support/seeds.hpp"
#include "support/sketch.hpp"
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

// Flows with gains, lower bounds and switches of either sense, around a point that is feasible.
Model network_model(int seed) {
  Random random(seed);
  Sketch s;
  std::vector<Affine> switches(6);
  for (Affine& on : switches) {
    on = s.binary(random.uniform(-5, 30));
    if (random.chance(0.2)) on = 1 - on;
  }
  std::vector<Affine> balances(5);
  std::vector<double> demands(5);
  for (int arc = 0; arc < 10; ++arc) {
    const double least = random.chance(0.2) ? random.uniform(-2, 1) : 0;
    const Affine flow = s.continuous(least, random.chance(0.3) ? 6 : 100, random.uniform());
    if (arc < 8)
      s.at_most(flow - random.uniform(6, 50) * switches[arc % 6], random.chance(0.8) ? least : 1);
    const double value = random.uniform(1, 4);
    const int to = arc % 5;
    for (const auto [node, gain] :
         {Entry{to, random.chance(0.8) ? 1 : 0.7}, Entry{random.integer(-2, 4), -1}}) {
      if (node < 0 || (node == to && gain < 0)) continue;
      balances[node] = balances[node] + gain * flow;
      demands[node] += gain * value;
    }
  }
  for (int node = 0; node < 5; ++node)
    s.between(demands[node], balances[node], random.chance(0.8) ? demands[node] : kInfinity);
  return s.model;
}

// Short rows with small whole coefficients, whose limits are often odd.
Model parity_model(int seed) {
  Random random(seed);
  Sketch s;
  std::vector<Affine> x(6);
  for (Affine& column : x) column = s.integer(-random.integer(0, 1), 1, random.uniform(-1, 0.2));
  for (int row = 0; row < 8; ++row) {
    Affine sum;
    for (int k = 0; k < 3; ++k) sum = sum + random.integer(-1, 2) * x[(row + k * k) % 6];
    s.between(random.chance(0.2) ? -1 : -kInfinity, sum, random.integer(0, 2));
  }
  return s.model;
}

class EachSeparator : public testing::TestWithParam<std::string_view> {};

TEST_P(EachSeparator, KeepsEveryIntegerPoint) {
  const int models = seed_count(300);
  int cuts = 0;
  for (int seed = 0; seed < models; ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    for (const Model& model :
         {milp_model(seed), seed % 8 < 4 ? network_model(seed) : parity_model(seed)}) {
      SeparatorBench bench(model);
      restrict_bounds(bench, seed);
      if (seed % 7 == 0) bench.longest_cut = 3;
      cuts += check_rounds(bench, [&] { return bench.separate(GetParam()); });
    }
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
