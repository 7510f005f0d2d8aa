#include <gtest/gtest.h>

#include <cmath>

#include <algorithm>
#include "presolve/harness.hpp"
#include "support/builders.hpp"
#include "support/sketch.hpp"

// What single reductions leave behind, and the cases in which they must hold back.
namespace loxia::test {
namespace {

using enum ConeKind;

const PresolveSettings kPrimalOnly{.dual_reductions = false};

TEST(Presolve, DefaultPostsolveIsTheIdentity) {
  const Postsolve identity;
  std::vector<Entry> form{{1, 2}};
  EXPECT_EQ(identity.restore(std::vector{1.0, 2.0}), (std::vector{1.0, 2.0}));
  EXPECT_EQ(identity.original_column(7), 7);
  EXPECT_EQ(identity.reduce(form), 0);
  EXPECT_EQ(form, (std::vector<Entry>{{1, 2}}));
}

TEST(Presolve, FindsParityBetweenFreeIntegers) {
  Sketch s;
  const Affine z = s.integer();
  s.equal(z - 6 * s.integer(), 0);
  s.equal(z + 9 * s.integer(), -20);
  PresolveRun run(s.model);
  EXPECT_TRUE(run.result.infeasible);
  EXPECT_GT(run.changes("gcd"), 0);
}

TEST(Presolve, SolvesIntegerEquationsWithoutAUnitPivot) {
  // The equations add up to 6 a + 8 b + 12 c = 1 + side.
  for (const int side : {1, 2}) {
    Sketch s;
    const Affine a = s.integer(), b = s.integer(), c = s.integer(), d = s.integer();
    s.equal(3 * a + 5 * b + 7 * c + 2 * d, 1);
    s.equal(3 * a + 3 * b + 5 * c - 2 * d, side);
    PresolveRun run(s.model);
    EXPECT_EQ(run.result.infeasible, side == 2);
    EXPECT_EQ(run.changes("integer-equations"), side - 1);
  }
}

TEST(Presolve, NeverProvesInfeasibilityWithinTheTolerance) {
  for (const double miss : {5e-8, 1e-3}) {
    std::vector<Sketch> s(6);
    s[0].at_least(s[0].continuous(0, 1) + s[0].continuous(0, 1), 2 + miss);
    s[1].at_least(1e-3 * s[1].continuous(0, 1), 1e-3 + miss);
    s[2].equal(2 * s[2].integer() + 4 * s[2].integer(), 6 + miss);
    s[3].cone(SecondOrder, {constant(5 - miss), s[3].continuous(3, 4), s[3].continuous(4, 5)});
    s[4].cone(Psd, {constant(1), constant(1 + miss), constant(1), {}, {}, constant(1)});
    const Affine row = s[5].continuous() + s[5].continuous();
    s[5].at_most(row, 1);
    s[5].at_least(2 * row, 2 + miss);
    for (int k = 0; k < s.size(); ++k) {
      EXPECT_EQ(PresolveRun(s[k].model, kPrimalOnly).result.infeasible, miss > 1e-6) << k;
    }
  }
}

TEST(Presolve, DropsNoRowThatTheFinalCheckWouldFindViolated) {
  const double side = 1e8;
  for (const double miss : {5e-7, 1.0}) {
    std::vector<Sketch> s(4);
    s[0].at_least(s[0].continuous(0, side / 2) + s[0].continuous(0, side / 2), side + miss);
    s[1].at_least(s[1].continuous(0, side), side + miss);
    s[2].equal(2 * s[2].integer() + 4 * s[2].integer(), side + miss);
    const Affine row = s[3].continuous() + s[3].continuous();
    s[3].at_most(row, side);
    s[3].at_least(row, side + miss);
    for (int k = 0; k < s.size(); ++k) {
      EXPECT_EQ(PresolveRun(s[k].model, kPrimalOnly).result.infeasible, miss > 1e-6) << k;
    }
  }
}

TEST(Presolve, KeepsAnExponentialHeadPositiveWhereItsValueUnderflows) {
  Sketch s;
  s.cone(Exponential, {s.continuous(-kInfinity, kInfinity, 1), constant(1),
                       s.continuous(-kInfinity, -1000, -1)});
  EXPECT_FALSE(PresolveRun(s.model).result.infeasible);
}

TEST(Presolve, LargeFixedTermsLeaveNoFalseInfeasibility) {
  Sketch s;
  Affine sum;
  for (int k = 0; k < 10; ++k) sum = sum + 0.1 * s.continuous(1e11 / 3, 1e11 / 3);
  s.equal(sum, 1e11 / 3);
  EXPECT_FALSE(PresolveRun(s.model).result.infeasible);
}

TEST(Presolve, TheRoundOffOfFixedTermsIsNoRoom) {
  for (const int columns : {1, 2}) {
    Sketch s;
    Affine sum = s.continuous(100, 100) + s.continuous(0.7, 0.7);
    for (int k = 0; k < columns; ++k) sum = sum + s.continuous(0, kInfinity, -1);
    s.at_most(sum, 100.7);
    EXPECT_EQ(PresolveRun(s.model, kPrimalOnly).result.problem.column_count(), 0) << columns;
  }
}

TEST(Presolve, BoundsIntegersThroughAConeButNotContinuousColumns) {
  Sketch s;
  s.cone(SecondOrder, {constant(3.5), s.integer(-kInfinity, kInfinity, 1),
                       s.continuous(-kInfinity, kInfinity, 1)});
  const Problem problem = PresolveRun(s.model).result.problem;
  EXPECT_EQ(problem.lower, (std::vector{-3.0, -kInfinity}));
  EXPECT_EQ(problem.upper, (std::vector{3.0, kInfinity}));
}

TEST(Presolve, AnIntegerHeadOfANonzeroTailIsPositive) {
  Sketch s;
  s.cone(RotatedSecondOrder,
         {s.integer(0, kInfinity, 1), s.continuous(0, kInfinity, 1), constant(2)});
  EXPECT_EQ(PresolveRun(s.model).result.problem.lower[0], 1);
}

TEST(Presolve, LeavesAnImprovingRayAndRestoresIt) {
  Sketch s;
  const Affine x = s.integer(0, kInfinity, -1);
  s.equal(s.continuous() - 2 * x, 5);
  s.at_least(s.continuous(1, kInfinity) - 3 * x, 7);
  const PresolveRun run(s.model);
  ASSERT_EQ(run.result.problem.column_count(), 1);
  EXPECT_EQ(run.result.postsolve.restore(std::vector{1.0}), (std::vector{1.0, 7.0, 10.0}));
}

TEST(Presolve, KeepsDenseEquationsOutOfNormsButNotOutOfPsdCones) {
  for (const ConeKind kind : {SecondOrder, Psd}) {
    Sketch s;
    std::vector<Affine> x(6);
    for (Affine& column : x) column = s.continuous(-1, 1, 1);
    std::vector<Affine> members;
    for (int k = 0; k < 6; ++k) {
      Affine sum = constant(k == 0 || k == 2 || k == 5 ? 9 : 0);
      for (int j = 0; j < 6; ++j) sum = sum + std::cos(1 + k * k + j * j * k + j) * x[j];
      members.push_back(s.named(sum));
    }
    s.cone(kind, members);
    const PresolveRun run(s.model, {.techniques = Techniques("triangular-norms")});
    EXPECT_EQ(run.result.problem.rows.size(), kind == Psd ? 0 : 6);
  }
}

TEST(Presolve, RefusesATinyPivot) {
  Sketch s;
  const Affine x = s.continuous();
  const Affine y = s.continuous(0, 1, 1);
  const Affine w = s.continuous(0, 1, -1);
  s.equal(1e-9 * x + y - w, 0);
  s.cone(SecondOrder, {s.continuous(0, kInfinity, 1), x, y - 1});
  const PresolveRun run(s.model);
  EXPECT_EQ(run.result.postsolve.original_column(0), 0);
}

TEST(Presolve, TakesThePerspectiveOfASwitchedSquare) {
  Sketch s;
  const Affine z = s.binary(1);
  const Affine x = s.continuous(0, 1, -3);
  s.at_most(x - z, 0);
  s.cone(RotatedSecondOrder, {constant(0.5), s.continuous(0, kInfinity, 2), x});
  const PresolveRun run(s.model);
  const Problem& problem = run.result.problem;
  ASSERT_EQ(problem.column_count(), 3);
  // t = x^2 is cut off at z = 1/2, and t = x^2 / z is not.
  const auto violation = [&](double t) { return problem.violation(std::vector{0.5, 0.5, t}); };
  EXPECT_GT(violation(0.25), 0.05);
  EXPECT_LT(violation(0.5), 1e-12);
  EXPECT_TRUE(expect_equivalent(run));
}

TEST(Presolve, LeavesANormOfBinariesInItsPlainForm) {
  Sketch s;
  const Affine t = s.continuous(0, kInfinity, 1);
  std::vector<Affine> members{s.named(2 * t), s.named(t), s.named({}), constant(1), constant(2)};
  for (int k = 1; k <= 3; ++k) members.push_back(s.named(k * s.binary(-1)));
  s.cone(RotatedSecondOrder, members);
  const Problem problem = PresolveRun(s.model).result.problem;
  ASSERT_EQ(problem.cones.size(), 1);
  EXPECT_EQ(problem.cones[0].cone->kind(), SecondOrder);
  EXPECT_EQ(problem.members.size(), 5);
  EXPECT_EQ(problem.members.nonzeros(), 4);
  EXPECT_EQ(problem.rows.size(), 0);
}

TEST(Presolve, SquaresOfBinariesUnderAConstantHeadAreLinear) {
  Sketch s;
  s.cone(SecondOrder, {constant(4), 2 * s.binary(-1), 3 * s.binary(-2), 2.5 * s.binary(-2)});
  const PresolveRun run(s.model);
  EXPECT_TRUE(run.result.problem.cones.empty());
  EXPECT_TRUE(expect_equivalent(run));
}

TEST(Presolve, AnArrowMatrixBecomesOneRotatedCone) {
  Sketch s;
  const Affine one = constant(1);
  const auto free = [&] { return s.continuous(-kInfinity, kInfinity, 1); };
  s.cone(Psd, {one, {}, one, {}, {}, one, free(), free(), free(), free()});
  const PresolveRun run(s.model);
  ASSERT_EQ(run.result.problem.cones.size(), 1);
  EXPECT_EQ(run.result.problem.cones[0].cone->kind(), RotatedSecondOrder);
  EXPECT_TRUE(expect_equivalent(run));
}

TEST(Presolve, ASumOfRankOneTermsLosesItsPsdConeOnlyIfItIsExactAndNeverNegative) {
  const auto keeps_psd = [](double error, double lowest) {
    Sketch s;
    const Affine a = s.integer(0, 2, 1), b = s.integer(0, 2, 1.5), c = s.integer(0, 2, 0.7);
    const Affine d = s.continuous(lowest, 2, 1);
    s.cone(Psd, {a + d, (1 + error) * a, a + b + c, -1 * d, 2 * b - c, 4 * b + c + d, constant(1),
                 constant(-2), constant(0.5), s.continuous(0, 20, 1)});
    const PresolveRun run(s.model, {.techniques = Techniques("bound-tightening")});
    EXPECT_TRUE(expect_equivalent(run));
    return std::ranges::any_of(run.result.problem.cones,
                               [](const ConeBlock& block) { return block.cone->kind() == Psd; });
  };
  EXPECT_FALSE(keeps_psd(0, 0));
  EXPECT_TRUE(keeps_psd(1e-6, 0));
  EXPECT_TRUE(keeps_psd(0, -0.5));
}

TEST(Presolve, ShrinksABigMThroughACone) {
  Sketch s;
  const Affine t = s.continuous();
  s.cone(RotatedSecondOrder, {constant(0.5), t, s.continuous(0, 3, -1)});
  s.at_most(t - 1e6 * s.binary(1), 1);
  PresolveRun run(s.model);
  const Problem& problem = run.result.problem;
  for (const SparseRows* lines : {&problem.rows, &problem.members}) {
    for (int i = 0; i < lines->size(); ++i) {
      for (const Entry& e : (*lines)[i]) EXPECT_LE(std::abs(e.value), 9);
    }
  }
  EXPECT_GT(run.changes("dual-bounds"), 0);
  EXPECT_TRUE(expect_equivalent(run));
}

// The integer columns that are left of a choice among the levels 100 k + bend * min(k, count - k).
int integers_for_levels(int count, double bend) {
  Sketch s;
  Affine level;
  Affine chosen;
  for (int k = 1; k <= count; ++k) {
    const Affine on = s.binary(k);
    level = level + (100 * k + bend * std::min(k, count - k)) * on;
    chosen = chosen + on;
  }
  s.at_most(chosen, 1);
  s.cone(RotatedSecondOrder, {level + 1, s.continuous(0, kInfinity, 1), s.continuous(1, 99, -1)});
  return PresolveRun(s.model).result.problem.integer_count();
}

TEST(Presolve, CountsStepsInOneIntegerOnlyIfTheirErrorsCannotAddUp) {
  EXPECT_EQ(integers_for_levels(40, 0), 1);
  EXPECT_EQ(integers_for_levels(40, 4e-10), 21);
  EXPECT_EQ(integers_for_levels(100, 0), 100);
}

TEST(Presolve, EndsOnRowsThatPushEachOthersBoundsForEver) {
  Sketch s;
  const Affine x = s.integer(0), y = s.integer(0), z = s.integer(0);
  s.at_least(x - y, 1);
  s.at_least(y - z, 1);
  s.at_least(z - x, 1);
  PresolveRun run(s.model);
  EXPECT_GT(run.changes("bound-tightening"), 0);
}

TEST(Presolve, ReturnsTheProblemUnreducedOnceStopped) {
  Sketch s;
  s.at_most(s.continuous(0, 5, -1), 1);
  PresolveRun run(s.model);
  const Stop stop;
  stop.request(Status::Interrupted);
  const Presolved stopped = presolve(run.original, {}, stop, run.statistics);
  EXPECT_EQ(run.result.problem.column_count(), 0);
  EXPECT_EQ(run.result.problem.cost_constant, -1);
  EXPECT_EQ(stopped.problem.rows.size(), 1);
}

}  // namespace
}  // namespace loxia::test
