#include <gtest/gtest.h>

#include "conic/certify/dual_check.hpp"
#include "model/implied_bounds.hpp"
#include "model/standard_form.hpp"
#include "support/random.hpp"
#include "support/sketch.hpp"

namespace loxia::test {
namespace {

class Proofs : public ::testing::Test, protected Sketch {
 protected:
  /// What multipliers for the rows, and then the members, prove.
  double proved(std::vector<double> y, bool is_ray = false) {
    const StandardForm form(model);
    const Problem& problem = form.problem();
    const conic::Lines lines(problem);
    conic::Multipliers multipliers;
    multipliers.line = std::move(y);
    multipliers.is_ray = is_ray;
    const std::vector<double> x(is_ray ? 0 : problem.column_count());
    return conic::DualCheck(problem, lines).bound({problem.lower, problem.upper}, x, multipliers);
  }
};

TEST_F(Proofs, AssumeNoReachForAFreeColumn) {
  const Affine x = continuous(-kInfinity, kInfinity, 1);
  at_least(x + 1e-10 * continuous(), 1);
  EXPECT_EQ(proved({1}), -kInfinity);
}

TEST_F(Proofs, SolveAChainOfEpigraphsFromItsEnd) {
  const Affine t = continuous(-kInfinity, kInfinity, 1);
  const Affine u = continuous();
  const Affine x = continuous(0, 1, 1);
  at_least(t - 2 * u + 1e-3 * x, 0);
  const Affine v = continuous();
  at_least(u - v + continuous(0, 0), 3);
  at_least(v + 1e-3 * x, 0);
  EXPECT_NEAR(proved({1 + 1e-7, 2 - 3e-7, 2 + 1e-7}), 6, 1e-9);
}

// n + 1 equations in n free columns, of which the last is the sum of the others but for its limit.
TEST_F(Proofs, CancelColumnsThatShareAllTheirRows) {
  Random random(1);
  for (const int n : {2, 5, 20}) {
    model = {};
    std::vector<Affine> x(n);
    for (Affine& column : x) column = continuous();
    Affine sum;
    std::vector<double> y;
    for (int i = 0; i < n; ++i) {
      Affine row;
      for (const Affine& column : x) row = row + random.normal() * column;
      equal(row, 0);
      sum = sum + row;
      y.push_back(-1 + 1e-7 * random.normal());
    }
    equal(sum, 1);
    y.push_back(1);
    EXPECT_NEAR(proved(y, true), 1, 1e-5) << n;
  }
}

TEST_F(Proofs, GainNothingFromRowsThatDifferByRoundOff) {
  const Affine difference = continuous(0, 1, 1) - continuous(0, 1);
  equal(difference, 1e-13);
  equal(difference, 0);
  EXPECT_LE(proved({1e20, -1e20}), 0);
}

TEST_F(Proofs, ImpliedBoundsPassThroughConesAndRoundOutwards) {
  const Affine t = continuous(-kInfinity, 9);
  const Affine y = continuous();
  cone(ConeKind::RotatedSecondOrder, {t, Affine{{}, 0.5}, y});
  equal(continuous() - 1e9 * y, 0);
  const Interval bounds = significant_bounds(StandardForm(model).problem())[2];
  EXPECT_GE(bounds.upper, 3e9);
  EXPECT_LT(bounds.upper, 3.00001e9);
  EXPECT_EQ(bounds.lower, -bounds.upper);
}

TEST_F(Proofs, ABoundThatIsAllRoundOffTellsNoMagnitude) {
  Affine x = continuous(0.1, 0.1);
  for (int k = 0; k < 4; ++k) x = named(x + 0.1);
  named(x - 0.5);
  EXPECT_TRUE(significant_bounds(StandardForm(model).problem()).back().is_zero());
}

}  // namespace
}  // namespace loxia::test
