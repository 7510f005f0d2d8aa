// Models on which a reduction that is exact on paper can lose the optimum to round-off or to a
// tolerance.
#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

#include "support/builders.hpp"
#include "support/enumeration.hpp"
#include "support/sketch.hpp"

namespace loxia::test {
namespace {

using enum ConeKind;

::testing::AssertionResult has_optimum(const Sketch& s, double objective) {
  return agrees(s.model, solve(s.model), {Status::Optimal, objective});
}

TEST(PresolveNumerics, TheCornerOfAPsdConeMayBeFarLargerThanItsData) {
  for (const double unit : {1e-4, 1e-5}) {
    Sketch s;
    const Affine y = s.binary();
    const Affine z = s.binary();
    s.at_most(y + z, 1);
    s.cone(Psd, {unit * (2 * y + z + 1), unit * (y - z), unit * (y + 3 * z + 1), constant(100),
                 constant(100), s.continuous(-kInfinity, kInfinity, 1)});
    EXPECT_TRUE(has_optimum(s, 6000 / unit)) << unit;
  }
}

// The least t with 2 g t >= load^2, for two sums g that cannot both pass 3 units.
TEST(PresolveNumerics, TheHeadOfAQuadraticConeMayBeFarLargerThanItsData) {
  constexpr double kUnit = 1e-6;
  constexpr double kLoad = 100;
  for (const ConeKind kind : {RotatedSecondOrder, SecondOrder}) {
    Sketch s;
    const Affine y = s.binary();
    const Affine z = s.binary();
    const Affine u = s.continuous();
    const Affine v = s.continuous();
    s.at_most(y + z, 1);
    s.at_most(v - u - y, 1);
    s.at_most(u - v - z, 1);
    s.at_most(u + v, 5);
    s.at_least(u + v, -5);
    for (const Affine& sum : {2 * y + z + u - v + 1, y + 3 * z - u + v + 1}) {
      const Affine g = kUnit * sum;
      const Affine t = s.continuous(-kInfinity, kInfinity, 1);
      const Affine load = kUnit * y + kLoad;
      if (kind == SecondOrder) {
        s.cone(kind, {t + g, t - g, std::numbers::sqrt2 * load});
      } else {
        s.cone(kind, {g, t, load});
      }
    }
    EXPECT_TRUE(has_optimum(s, kLoad * kLoad / (3 * kUnit))) << static_cast<int>(kind);
  }
}

TEST(PresolveNumerics, ABinaryIsNeededHoweverLittleOfItsBigMIs) {
  Sketch s;
  const Affine y = s.continuous(0, 0.03, -1000);
  const Affine t = s.continuous();
  s.cone(RotatedSecondOrder, {constant(0.5), t, y});
  s.at_most(t - 1e6 * s.binary(1), 1e-4);
  EXPECT_TRUE(has_optimum(s, -29));

  s = {};
  const Affine norm = s.continuous(-kInfinity, kInfinity, 1);
  s.cone(SecondOrder, {norm, s.continuous(0, 0.4, -5), s.continuous(0, 0.4, -6)});
  s.at_most(norm - 1e9 * s.binary(1), 0.1);
  EXPECT_TRUE(has_optimum(s, std::sqrt(0.32) - 3.4));
}

TEST(PresolveNumerics, AHeadThatNeedsVeryLittleStaysPositive) {
  Sketch s;
  s.binary(1);
  const Affine base = s.continuous(-kInfinity, kInfinity, 1);
  s.cone(Power, {base, constant(1), s.continuous(0, 0.1, -100)}, {1, 19});
  EXPECT_TRUE(has_optimum(s, -10));

  s = {};
  s.cone(RotatedSecondOrder,
         {s.integer(0, 5, 1), s.continuous(1e4, 2e4, 1e-4), s.continuous(0, 1e-3, -1e4)});
  EXPECT_TRUE(has_optimum(s, -8));
}

TEST(PresolveNumerics, ATinyLimitOnExponentialsIsNotZero) {
  const auto decay = [](Sketch& s, double upper) {
    Affine r = s.continuous(0, upper);
    s.cone(Exponential, {r, constant(1), -1 * s.integer(0, 100, 1)});
    return r;
  };
  for (const double limit : {1e-13, 1e-16}) {
    Sketch s;
    decay(s, limit);
    EXPECT_TRUE(has_optimum(s, std::ceil(-std::log(limit)))) << limit;
  }
  Sketch s;
  const Affine first = decay(s, kInfinity);
  s.at_most(first + decay(s, kInfinity), 1e-10);
  EXPECT_TRUE(has_optimum(s, 48));
}

TEST(PresolveNumerics, ABigMInsideANormDoesNotCancelItsHead) {
  for (const double big : {1e6, 1e8}) {
    Sketch s;
    s.cone(SecondOrder,
           {constant(1.1), big * (s.binary(1) - 1), s.continuous(-kInfinity, kInfinity, -10)});
    EXPECT_TRUE(has_optimum(s, -10)) << big;
  }
  Sketch s;
  s.cone(RotatedSecondOrder, {constant(0.5), s.continuous(-kInfinity, kInfinity, 1),
                              1e7 * (s.binary() - 1) + 0.3, s.continuous(1, 2)});
  EXPECT_TRUE(has_optimum(s, 1.09));
}

TEST(PresolveNumerics, ASingularNormKeepsItsNullSpace) {
  Sketch s;
  const Affine x = s.continuous(-1, 1), y = s.continuous(-1, 1), w = s.continuous(-1, 1, -1);
  s.cone(SecondOrder, {5 * s.binary(100), 731 * x + 732 * y + w, -977 * x - 978 * y - w,
                       413 * x + 415 * y + 2 * w});
  EXPECT_TRUE(has_optimum(s, -1));
}

// x moves the members by (0, 1, -40), which misses the cone by 4e-18.
TEST(PresolveNumerics, ADirectionJustOutsideAConeGivesNoPerspective) {
  Sketch s;
  const Affine x = s.continuous(0, 5, -1);
  const Affine y = s.continuous(0, kInfinity, -0.1);
  s.at_most(y - s.binary(1), 0);
  s.cone(Exponential, {constant(1), x + 1, y - 40 * x});
  EXPECT_TRUE(has_optimum(s, -5));
}

TEST(PresolveNumerics, AnExponentialConeThatLeavesOneValueIsNotDropped) {
  Sketch s;
  s.cone(Exponential, {constant(3 * std::numbers::e), s.integer(0, kInfinity, -1), constant(3)});
  EXPECT_TRUE(has_optimum(s, -3));
}

TEST(PresolveNumerics, HugeBoundsLeaveNoTraceInARow) {
  Sketch s;
  s.binary(1);
  const Affine a = s.continuous(0, 1e30, 1), b = s.continuous(0, 1e30, 1);
  s.at_most(a, 1);
  s.at_most(b, 1);
  s.at_least(1.1 * a + 7.3 * b + s.continuous(0, 0.3, 1), 8.699);
  EXPECT_TRUE(has_optimum(s, 2.299));
  s.at_least(s.continuous(0, 1e19), 1e20);
  EXPECT_EQ(solve(s.model).status, Status::Infeasible);
}

TEST(PresolveNumerics, AHugeSideDefinesNoColumn) {
  Sketch s;
  const Affine a = s.continuous(), b = s.continuous();
  const Affine y = s.integer(0, 5, -1), w = s.integer(0, 5, -1);
  s.at_most(a + y, 1e20);
  s.at_least(a - b, 1);
  s.cone(SecondOrder, {b, w, y + 1});
  s.cone(SecondOrder, {constant(4), y, w + 0.1});
  EXPECT_TRUE(has_optimum(s, -5));
}

// Once the first norm is refactored, x is named by one of its new equations.
TEST(PresolveNumerics, DenseNormsShareAFreeColumn) {
  Sketch s;
  const Affine x = s.continuous();
  std::vector<Affine> u;
  for (const double cost : {-1, -3, -1, -2, -1}) {
    const Affine on = s.binary(0.1);
    u.push_back(s.continuous(-1, 1, cost));
    s.at_most(u.back() - on, 0);
    s.at_least(u.back() + on, 0);
  }
  s.cone(
      SecondOrder,
      {constant(2), 9 * x + u[2] + 0.2 * u[3] + 0.1 * u[4], x + 2 * u[2] + 0.3 * u[3] + 0.2 * u[4],
       0.5 * x + 0.1 * u[2] + 2 * u[3] + 0.3 * u[4], 0.4 * x + 0.2 * u[2] + 0.1 * u[3] + 2 * u[4]});
  std::vector<Affine> members{constant(2), x};
  for (int i = 0; i < 7; ++i) {
    Affine& member = members.emplace_back();
    for (int j = 0; j < 5; ++j) {
      member = member + (std::cos(i * j + i + 2 * j * j) + (i == j ? 2 : 0)) * u[j];
    }
  }
  s.cone(SecondOrder, members);
  EXPECT_TRUE(agrees(s.model, solve(s.model), enumerate(s.model)));
}

}  // namespace
}  // namespace loxia::test
