// Small models on which a careless change of units, or a careless proof, gives a wrong answer.

#include <gtest/gtest.h>

#include <cmath>

#include "loxia/check.hpp"
#include "loxia/solve.hpp"
#include "support/sketch.hpp"

namespace loxia::test {
namespace {

class OwnUnits : public ::testing::Test, protected Sketch {
 protected:
  void expect_optimum(double best) {
    for (const char* method : {"auto", "oa-tree", "conic-tree", "iterative", "mip-driven"}) {
      const Result result = solve(model, {.node_limit = 2000, .method = method});
      ASSERT_EQ(result.status, Status::Optimal) << method;
      EXPECT_NEAR(result.objective.value(), best, 2e-5 * std::abs(best)) << method;
    }
  }
};

TEST_F(OwnUnits, ConstantsOfRoundOffAreNotMagnified) {
  const Affine x = continuous();
  for (const double limit : {2.8e-13, -2.8e-13, 0.0}) equal(3.9 * x, limit);
  cone(ConeKind::RotatedSecondOrder, {x + 8, continuous(0, kInfinity, 1), continuous(4, 5)});
  expect_optimum(1);
}

TEST_F(OwnUnits, HugeSquaresBesideASmallCostHaveNotCancelled) {
  const Affine x = integer();
  const Affine y = integer();
  equal(x + y, 2469134);
  equal(x - y, 0);
  equal(continuous(0, kInfinity, 1), 1);
  for (const QuadraticTerm term : {QuadraticTerm{0, 0, 1.3}, {0, 1, 0.7}, {1, 1, 1.7}})
    model.add_quadratic_term(term);
  expect_optimum(3.7 * 1234567 * 1234567);
}

TEST_F(OwnUnits, ALimitOfRoundOffIsZero) {
  equal(continuous(0, kInfinity), -0x1p-54);
  integer(1, 2, 1);
  expect_optimum(1);
}

TEST_F(OwnUnits, ABigMHidesNoSmallTerm) {
  for (const double unit : {1.0, 1e-4}) {
    for (const double big : {1e6, 1e10}) {
      model = {};
      model.set_objective_constant(1);
      const Affine difference = continuous(0, 9e-8 / unit) - continuous(5e-8 / unit, 1e-4 / unit);
      at_least(unit * difference + big * binary(1), 0);
      expect_optimum(1);
    }
  }
}

TEST_F(OwnUnits, ATinyCoefficientOnAHugeVariableIsData) {
  at_most(1e-14 * continuous(0, kInfinity, -1), 5);
  expect_optimum(-5e14);
  model = {};
  at_most(continuous(0, kInfinity, -1) - 1e-14 * continuous(0, 1e15), 1);
  expect_optimum(-11);
}

TEST_F(OwnUnits, ATinyBoundThatIsMeantStays) {
  cone(ConeKind::Exponential,
       {continuous(0, 1e-12), Affine{{}, 1}, continuous(-kInfinity, kInfinity, -1)});
  expect_optimum(-std::log(1e-12));
}

// The second diagonal entry is zero only up to the round-off of 0.3 / 0.7.
TEST_F(OwnUnits, AHeadThatHasCancelledIsNotMagnified) {
  const Affine diagonal = 0.7 * continuous() + 0.3;
  const Affine other = 1.3 * continuous(-kInfinity, kInfinity, 1) - 0.9;
  between(0, diagonal, 0);
  between(0, other, 0);
  cone(ConeKind::Psd, {continuous(1, 2, 1), other, diagonal});
  expect_optimum(1 + 0.9 / 1.3);
}

TEST_F(OwnUnits, AnExponentialThatTheDataDoNotShow) {
  const Affine a = integer(0, 100);
  const Affine b = integer(0, 100);
  at_least(2.1 * a + 2.9 * b, 86.9);
  cone(ConeKind::Exponential, {continuous(-kInfinity, kInfinity, 1), Affine{{}, 1}, a + 1.37 * b});
  expect_optimum(std::exp(30 * 1.37));
}

TEST_F(OwnUnits, AHugeHeadDoesNotExcuseAHeadOfZero) {
  cone(ConeKind::RotatedSecondOrder,
       {binary(1e6), continuous(0, kInfinity, 1), continuous(0.03, 1)});
  const Result result = solve(model, {}, {.starts = {{0, 3.5e4, 0.03}}});
  ASSERT_EQ(result.status, Status::Optimal);
  EXPECT_EQ(result.x[0], 1);
}

TEST_F(OwnUnits, AFreeEntryOfAMatrixLeavesABound) {
  const Affine t = continuous(-kInfinity, kInfinity, 1);
  const Affine one{{}, 1};
  cone(ConeKind::Psd, {t, one, t, continuous(), one, t});
  const Result result = solve(model);
  ASSERT_EQ(result.status, Status::Optimal);
  EXPECT_NEAR(result.bound.value(), 1, 1e-6);
  EXPECT_TRUE(result.duals.has_value());
}

TEST_F(OwnUnits, ALooseBoundDoesNotHideATinyValue) {
  const Affine n = integer(1, 5);
  equal(continuous(0, 1e6, 1e6) - 1e-6 * n, 1e-6);
  expect_optimum(2);
}

TEST_F(OwnUnits, TinyCubesWithAHugeCost) {
  const Affine one{{}, 1};
  Affine sum;
  for (int k = 0; k < 2; ++k) {
    const Affine x = continuous(0, kInfinity);
    cone(ConeKind::Power, {continuous(-kInfinity, kInfinity, 1e15), one, x}, {1, 2});
    sum = sum + x;
  }
  equal(sum - 1e-5 * integer(1, 3), 0);
  expect_optimum(0.25);
}

TEST_F(OwnUnits, AnEmptyRowOfRoundOffBesideLargeEntries) {
  equal(Affine{}, 0x1p-22);
  at_least(3e9 * integer(0, 5, 1), 4e9);
  expect_optimum(2);
}

// The distance from (3.5, -2.5, 1.5) with two entries that may be nonzero.
TEST_F(OwnUnits, AHugeBigMThroughAnAbsoluteValue) {
  for (const double big : {1e8, 1e10, 1e12}) {
    model = {};
    std::vector<Affine> members{continuous(-kInfinity, kInfinity, 1)};
    Affine count;
    for (const double target : {3.5, -2.5, 1.5}) {
      const Affine x = continuous();
      const Affine size = continuous();
      const Affine is_used = binary();
      at_least(size - x, 0);
      at_least(size + x, 0);
      at_most(size - big * is_used, 0);
      members.push_back(x - target);
      count = count + is_used;
    }
    at_most(count, 2);
    cone(ConeKind::SecondOrder, members);
    expect_optimum(1.5);
  }
}

TEST_F(OwnUnits, TinyDemandsStillOpenAFacility) {
  Affine supply;
  for (const double cost : {3.0, 2.0}) {
    const Affine flow = continuous(0, kInfinity, 1);
    at_most(flow - binary(cost), 0);
    supply = supply + flow;
  }
  at_least(supply, 1e-9);
  expect_optimum(2);
}

TEST_F(OwnUnits, ATinyCapThatCannotBeMet) {
  const Affine first = binary(1);
  const Affine second = binary(2);
  at_least(first + second, 1);
  at_most(3e-9 * first + 2e-9 * second, 1e-9);
  EXPECT_EQ(solve(model).status, Status::Infeasible);
}

TEST_F(OwnUnits, TheCheckAllowsLargeTermsTheirLastPlacesAndNoMore) {
  equal(continuous() - continuous(), 0);
  EXPECT_TRUE(check(model, std::vector{1e12, std::nextafter(1e12, 2e12)}).feasible);
  EXPECT_FALSE(check(model, std::vector{1e12, 1e12 + 0.01}).feasible);
  EXPECT_FALSE(check(model, std::vector{1e6, 1e6 + 2e-6}).feasible);
}

}  // namespace
}  // namespace loxia::test
