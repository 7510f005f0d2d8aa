#include <gtest/gtest.h>

#include "methods/setups.hpp"
#include "support/disguise.hpp"
#include "support/enumeration.hpp"
#include "support/random_models.hpp"
#include "support/seeds.hpp"
#include "support/structured_models.hpp"

namespace loxia::test {
namespace {

// The tree can rescue any method, so the rescues are counted.
class RandomMipModels : public ::testing::Test {
 protected:
  void expect_agreement(const Model& model, const Options& options, const Enumeration& truth) {
    const Result result = solve(model, options);
    // Certificates alone may stall.
    if (options.cuts == "c" && result.status == Status::NumericalError) {
      ++rescues_;
      return;
    }
    EXPECT_TRUE(agrees(model, result, truth)) << label_of(options);
    if (truth.status != Status::Optimal) return;
    ++solves_;
    rescues_ += result.method.find('+') != std::string::npos ? 1 : 0;
  }

  void expect_setups_agree(const Model& model, const Enumeration& truth, int seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    for (Options options : mip_setups()) {
      options.presolve = seed % 2 == 0;
      expect_agreement(model, options, truth);
    }
  }

  void TearDown() override { EXPECT_LT(rescues_, solves_ / 10); }

 private:
  int solves_ = 0;
  int rescues_ = 0;
};

TEST_F(RandomMipModels, MixturesOfConesAgreeWithEnumeration) {
  for (int seed = 0; seed < seed_count(80); ++seed) {
    const Model model = random_model(seed);
    expect_setups_agree(model, enumerate(model), seed);
  }
}

TEST_F(RandomMipModels, StructuredModelsAgreeWithEnumeration) {
  for (int seed = 0; seed < seed_count(18); ++seed) {
    const Model model = seed % 3 == 0 ? binary_model(seed) : structured_model(seed);
    expect_setups_agree(model, enumerate(model), seed);
  }
}

// The relaxation lies on a face, and its certificate gives x + 5e-13 y - 7e-7 z >= 1e-12 with x
// binary and y >= 2. Without the middle term, presolve takes that for x = 1.
TEST(FragileCuts, LoseNoPointInTheSolversPresolve) {
  const Model model = structured_model(256);
  EXPECT_TRUE(agrees(model, solve(model, {.method = "iterative"}), enumerate(model)));
}

TEST_F(RandomMipModels, BadlyScaledModelsAgreeWithEnumeration) {
  for (int seed = 0; seed < seed_count(20); ++seed) {
    const Model model = random_model(3000 + seed);
    Random random(seed);
    expect_setups_agree(disguised(model, {.permute = true, .rescale = 1e3}, random),
                        enumerate(model), seed);
  }
}

TEST_F(RandomMipModels, EverySwitchAgreesWithEnumeration) {
  const std::pair<const char*, const char*> switches[] = {
      {"cuts", "c"},           {"cuts", "cs"},
      {"cuts", "is"},          {"extended_formulation", "0"},
      {"disaggregate", "0"},   {"scale_certificates", "0"},
      {"lp_tolerance", "1e-6"}};
  const std::vector<Options> setups = mip_setups();
  for (int seed = 0; seed < seed_count(25); ++seed) {
    const Model model = random_model(1000 + seed);
    const Enumeration truth = enumerate(model);
    for (const auto& [name, value] : switches) {
      SCOPED_TRACE("seed " + std::to_string(seed) + ", " + name + " " + value);
      Options options = setups[seed % setups.size()];
      options.set(name, value);
      expect_agreement(model, options, truth);
    }
  }
}

TEST_F(RandomMipModels, TheMisocpApproximationAgreesWithEnumeration) {
  const ConeKind psd = ConeKind::Psd;
  for (int seed = 0; seed < seed_count(45); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    const Model model = seed % 3 == 0 ? random_model(seed) : random_model(seed, {&psd, 1});
    const Enumeration truth = enumerate(model);
    for (const char* method : {"iterative", "mip-driven"}) {
      const Options options{.time_limit = 60,
                            .method = method,
                            .presolve = seed % 2 == 0,
                            .cuts = seed % 5 == 0 ? "is" : "ics",
                            .outer_model = "misocp"};
      expect_agreement(model, options, truth);
    }
  }
}

}  // namespace
}  // namespace loxia::test
