#include "conic/plug_in.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "loxia/error.hpp"
#include "model/standard_form.hpp"
#include "relaxation_checks.hpp"
#include "support/faulty_conic_solver.hpp"
#include "support/random_models.hpp"
#include "support/seeds.hpp"

namespace loxia::test {
namespace {

void expect_no_false_claim(const Problem& problem, const BoxResult& truth,
                           const BoxResult& result) {
  if (truth.status == BoxStatus::Unbounded) {
    EXPECT_NE(result.status, BoxStatus::Optimal);
  }
  if (result.status == BoxStatus::Optimal) {
    EXPECT_LE(problem.violation(result.x), 1e-3);
  }
  if (truth.status != BoxStatus::Optimal) return;
  const double size = 1 + std::abs(truth.objective);
  EXPECT_LE(result.bound, truth.objective + 1e-7 * size);
  EXPECT_NE(result.status, BoxStatus::Unbounded);
  if (result.status == BoxStatus::Optimal) {
    EXPECT_NEAR(result.objective, truth.objective, 1e-4 * size);
  }
}

TEST(PlugIn, NoFaultOfTheSolverMakesAClaimFalse) {
  int solves = 0;
  int agreed = 0;
  for (int seed = 0; seed < seed_count(80); ++seed) {
    Random random(seed);
    const StandardForm form(random_model(seed));
    const Problem& problem = form.problem();
    const Bounds box = random_node(problem, random);
    const BoxResult truth = BoxSolver(problem).solve(box.lower, box.upper, {}, Stop());
    for (int fault = 0; fault < kConicFaultCount; ++fault) {
      SCOPED_TRACE(testing::Message() << "seed " << seed << " fault " << fault);
      BoxSolver relaxation(problem, std::make_shared<FaultyConicSolver>(ConicFault{fault}));
      for (int repeat = 0; repeat < 5; ++repeat) {
        const BoxResult& result = relaxation.solve(box.lower, box.upper, {}, Stop());
        expect_no_false_claim(problem, truth, result);
        solves += fault == 0;
        agreed += fault == 0 && result.status == truth.status;
      }
    }
  }
  EXPECT_GE(agreed, 0.97 * solves);
}

TEST(PlugIn, AMissingConeIsRefusedWithTheWayOut) {
  Problem problem;
  problem.cones = {{rotated_cone(3)}, {exponential_cone()}};
  FaultyConicSolver solver(ConicFault::None);
  solver.supports_psd = false;
  EXPECT_NO_THROW(require_supported_cones(problem, solver));
  EXPECT_NO_THROW(require_supported_cones(problem, *builtin_conic_solver()));
  problem.cones.push_back({psd_cone(2)});
  try {
    require_supported_cones(problem, solver);
    ADD_FAILURE();
  } catch (const InputError& error) {
    for (const char* word : {"Faulty", "PSD", "built-in"}) {
      EXPECT_NE(std::string(error.what()).find(word), std::string::npos) << error.what();
    }
  }
}

}  // namespace
}  // namespace loxia::test
