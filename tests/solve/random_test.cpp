#include <gtest/gtest.h>

#include <map>

#include "support/disguise.hpp"
#include "support/enumeration.hpp"
#include "support/random_models.hpp"
#include "support/seeds.hpp"
#include "support/structured_models.hpp"

namespace loxia::test {
namespace {

void expect_every_method_agrees(const Model& model, const Enumeration& truth) {
  for (const char* method : {"oa-tree", "conic-tree", "auto"}) {
    for (const bool presolve : {true, false}) {
      const Options options{.time_limit = 60, .method = method, .presolve = presolve};
      EXPECT_TRUE(agrees(model, solve(model, options), truth))
          << method << ", presolve " << presolve;
    }
  }
}

TEST(RandomModels, EachConeAgreesWithEnumeration) {
  for (const ConeKind& kind : kAllCones) {
    for (int seed = 0; seed < seed_count(20); ++seed) {
      SCOPED_TRACE(std::string(to_string(kind)) + ", seed " + std::to_string(seed));
      const Model model = random_model(seed, {&kind, 1});
      expect_every_method_agrees(model, enumerate(model));
    }
  }
}

TEST(RandomModels, MixturesAgreeWithEnumeration) {
  std::map<Status, int> seen;
  const int count = seed_count(120);
  for (int seed = 0; seed < count; ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    const Model model = random_model(seed);
    const Enumeration truth = enumerate(model);
    ++seen[truth.status];
    expect_every_method_agrees(model, truth);
  }
  EXPECT_GT(seen[Status::Optimal], count / 2);
  EXPECT_GT(seen[Status::Infeasible], 0);
  EXPECT_GT(seen[Status::Unbounded], 0);
  EXPECT_LE(seen[Status::NumericalError], count / 50);
}

TEST(RandomModels, BinaryModelsAgreeWithEnumeration) {
  for (int seed = 0; seed < seed_count(40); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    const Model model = binary_model(seed);
    const Enumeration truth = enumerate(model);
    expect_every_method_agrees(model, truth);
    // The tree must find the optimum by itself, too.
    const Options bare{.method = "oa-tree",
                       .presolve = false,
                       .disable = "rounding,diving,rens,rins,strong-branching"};
    EXPECT_TRUE(agrees(model, solve(model, bare), truth));
  }
}

TEST(RandomModels, ModellingPatternsAgreeWithEnumeration) {
  for (int seed = 0; seed < seed_count(40); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    const Model model = structured_model(seed);
    expect_every_method_agrees(model, enumerate(model));
  }
}

TEST(RandomModels, EverySwitchOfTheOuterApproximationAgrees) {
  const std::pair<const char*, const char*> switches[] = {{"cuts", "c"},
                                                          {"cuts", "cs"},
                                                          {"cuts", "is"},
                                                          {"disaggregate", "0"},
                                                          {"extended_formulation", "0"},
                                                          {"scale_certificates", "0"},
                                                          {"conic_frequency", "1"},
                                                          {"lp_solver", "highs"},
                                                          {"lp_tolerance", "1e-6"}};
  for (int seed = 0; seed < seed_count(30); ++seed) {
    const Model model = seed % 3 == 0 ? binary_model(seed) : random_model(1000 + seed);
    const Enumeration truth = enumerate(model);
    for (const auto& [name, value] : switches) {
      Options options{.time_limit = 60, .method = "oa-tree", .presolve = seed % 2 == 0};
      options.set(name, value);
      EXPECT_TRUE(agrees(model, solve(model, options), truth))
          << "seed " << seed << ", " << name << " " << value;
    }
  }
}

TEST(RandomModels, DisguisesDoNotChangeTheAnswer) {
  for (int seed = 0; seed < seed_count(60); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    const Model model = seed % 4 == 0 ? binary_model(seed) : random_model(2000 + seed);
    Enumeration truth = enumerate(model);
    truth.objective = -truth.objective;
    Random random(seed);
    expect_every_method_agrees(disguised(model, {true, true, true, 1e4}, random), truth);
  }
}

}  // namespace
}  // namespace loxia::test
