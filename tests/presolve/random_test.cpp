#include <gtest/gtest.h>

#include <string>

#include "presolve/harness.hpp"
#include "support/disguise.hpp"
#include "support/random.hpp"
#include "support/random_models.hpp"
#include "support/seeds.hpp"
#include "support/structured_models.hpp"

namespace loxia::test {
namespace {

TEST(RandomPresolve, EachReductionFiresOnItsPatternAndKeepsTheOptimum) {
  for (const std::string_view name : structure_names()) {
    int checked = 0;
    for (int seed = 0; seed < seed_count(10); ++seed) {
      SCOPED_TRACE(std::string(name) + ", seed " + std::to_string(seed));
      PresolveRun run(structured_model(name, seed));
      checked += int{run.changes(name) > 0 && expect_equivalent(run)};
    }
    EXPECT_GE(checked, seed_count(1)) << name;
  }
}

void check_mixtures(int first_seed, const auto& settings_for) {
  const int count = seed_count(100);
  int checked = 0;
  for (int seed = first_seed; seed < first_seed + count; ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    checked += int{expect_equivalent(PresolveRun(structured_model(seed), settings_for(seed)))};
  }
  EXPECT_GE(checked, 0.9 * count);
}

TEST(RandomPresolve, MixturesKeepTheOptimum) {
  check_mixtures(0, [](int seed) { return PresolveSettings{.quick = seed % 5 == 0}; });
}

TEST(RandomPresolve, MixturesKeepEveryIntegerPointWithoutDualReductions) {
  check_mixtures(1000000, [](int) { return PresolveSettings{.dual_reductions = false}; });
}

TEST(RandomPresolve, NoReductionReliesOnAnother) {
  const std::vector<std::string_view> names = structure_names();
  check_mixtures(2000000, [&](int seed) {
    Random random(seed);
    std::string disabled(names[seed % names.size()]);
    for (const std::string_view name : names) {
      if (random.chance(0.3)) disabled += "," + std::string(name);
    }
    return PresolveSettings{.techniques = Techniques(disabled)};
  });
}

TEST(RandomPresolve, RescaledAndPermutedMixturesKeepTheOptimum) {
  for (int seed = 0; seed < seed_count(100); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    Random random(seed);
    const Disguise disguise{.permute = true, .repeat_rows = true, .rescale = 1e3};
    expect_equivalent(PresolveRun(disguised(structured_model(seed), disguise, random)));
  }
}

}  // namespace
}  // namespace loxia::test
