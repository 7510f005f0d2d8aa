#include "conic/plug_in.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "loxia/error.hpp"
#include "model/standard_form.hpp"
#include "relaxation_checks.hpp"
#include "support/random_models.hpp"
#include "support/seeds.hpp"

namespace loxia::test {
namespace {

enum class Fault { None, Empty, WrongSizes, NotANumber, Inexact, Scaled, Invented, WrongStatus };

/// The built-in solver, with its answers damaged.
class FaultySolver final : public ConicSolver {
 public:
  explicit FaultySolver(Fault fault) : fault_(fault) {}

  std::string name() const override { return "Faulty"; }
  bool supports(ConeKind kind) const override { return kind != ConeKind::Psd; }

  ConicSolution solve(const ConicProblem& problem, const ConicSettings& settings) override {
    ConicSolution solution = builtin_conic_solver()->solve(problem, settings);
    const double scale = std::pow(10.0, random_.integer(-12, 300) % 40);
    const double noise = std::pow(10.0, random_.integer(-9, -2));
    for (std::vector<double>* values : {&solution.x, &solution.z}) {
      if (fault_ == Fault::Empty) values->clear();
      if (fault_ == Fault::WrongSizes) values->push_back(1);
      for (double& value : *values) {
        if (fault_ == Fault::NotANumber && random_.chance(0.2)) value = NAN;
        if (fault_ == Fault::Inexact) value += noise * random_.normal();
        if (fault_ == Fault::Scaled) value *= scale;
        if (fault_ == Fault::Invented) value = random_.chance(0.5) ? 0 : scale * random_.normal();
      }
    }
    if (fault_ >= Fault::Scaled) solution.status = static_cast<ConicStatus>(random_.integer(0, 4));
    return solution;
  }

 private:
  Fault fault_;
  Random random_;
};

void expect_no_false_claim(const Problem& problem, const RelaxationResult& truth,
                           const RelaxationResult& result) {
  if (truth.status == RelaxationStatus::Unbounded) {
    EXPECT_NE(result.status, RelaxationStatus::Optimal);
  }
  if (result.status == RelaxationStatus::Optimal) {
    EXPECT_LE(problem.violation(result.x), 1e-3);
  }
  if (truth.status != RelaxationStatus::Optimal) return;
  const double size = 1 + std::abs(truth.objective);
  EXPECT_LE(result.bound, truth.objective + 1e-7 * size);
  EXPECT_NE(result.status, RelaxationStatus::Unbounded);
  if (result.status == RelaxationStatus::Optimal) {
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
    const RelaxationResult truth = ConicRelaxation(problem).solve(box.lower, box.upper, {}, Stop());
    for (int fault = 0; fault <= static_cast<int>(Fault::WrongStatus); ++fault) {
      SCOPED_TRACE(testing::Message() << "seed " << seed << " fault " << fault);
      ConicRelaxation relaxation(problem, std::make_shared<FaultySolver>(Fault{fault}));
      for (int repeat = 0; repeat < 5; ++repeat) {
        const RelaxationResult& result = relaxation.solve(box.lower, box.upper, {}, Stop());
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
  const FaultySolver solver(Fault::None);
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
