#include "cones/cone.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

#include "cones/family.hpp"
#include "support/dual_cones.hpp"
#include "support/random.hpp"

namespace loxia::test {
namespace {

constexpr int kTrials = 300;

std::vector<double> random_vector(int size, Random& random) {
  const double scale = std::pow(10, random.uniform(-2, 2));
  std::vector<double> y(size);
  for (double& value : y)
    value = random.chance(0.1) ? 0 : scale * random.normal() * std::exp(random.normal());
  return y;
}

// Raises the members that may be raised until the point is in the cone.
std::vector<double> random_member(const Cone& cone, Random& random) {
  std::vector<double> y = random_vector(cone.size(), random);
  if (cone.kind() == ConeKind::Exponential) y[1] = std::abs(y[1]) + 0.1 * std::abs(y[2]);
  for (double step = 1e-3; cone.violation(y) > 0; step *= 1.3) {
    for (int k = 0; k < cone.size(); ++k) y[k] += step * cone.direction(k);
  }
  return y;
}

std::vector<double> dense(SparseView ray, int size) {
  std::vector<double> z(size);
  add_scaled(ray, 1, z);
  return z;
}

double length(std::span<const double> y) {
  double sum = 0;
  for (const double value : y) sum += value * value;
  return std::sqrt(sum);
}

class EveryCone : public ::testing::TestWithParam<ConePtr> {
 protected:
  const Cone& cone = *GetParam();
  Random random{7};
  SparseRows rays;
};

TEST_P(EveryCone, InitialRaysAreInTheDualCone) {
  cone.initial_rays(rays);
  ASSERT_GT(rays.size(), 0);
  for (int k = 0; k < rays.size(); ++k)
    EXPECT_TRUE(in_dual_cone(cone, dense(rays[k], cone.size())));
}

TEST_P(EveryCone, SeparatesExactlyThePointsOutside) {
  for (int trial = 0; trial < kTrials; ++trial) {
    const std::vector<double> y =
        trial % 3 == 0 ? random_member(cone, random) : random_vector(cone.size(), random);
    std::vector<Interval> ranges(cone.size());
    ranges[trial % cone.size()] = {y[trial % cone.size()], y[trial % cone.size()]};
    rays.clear();
    trial % 2 == 0 ? cone.separate(y, rays) : cone.separate_within(ranges, y, rays);
    if (cone.violation(y) > 1e-9 * length(y)) {
      EXPECT_FALSE(rays.empty()) << trial;
    }
    for (int k = 0; k < rays.size(); ++k) {
      EXPECT_GT(cone.violation(y), 0);
      EXPECT_LT(dot(rays[k], y), 0);
      EXPECT_TRUE(in_dual_cone(cone, dense(rays[k], cone.size()))) << trial;
    }
  }
}

TEST_P(EveryCone, ProjectionLandsInTheDualConeAndStaysThere) {
  for (int trial = 0; trial < kTrials; ++trial) {
    std::vector<double> z = random_vector(cone.size(), random);
    cone.project_dual(z);
    EXPECT_TRUE(in_dual_cone(cone, z)) << trial;
    std::vector<double> again = z;
    cone.project_dual(again);
    for (int k = 0; k < cone.size(); ++k) EXPECT_NEAR(again[k], z[k], 1e-11 * length(z));
  }
}

// Rays are on the boundary of the dual cone, so a slight move takes their images out of the cone.
TEST_P(EveryCone, ItsFamilyMapsTheDualConeOntoIt) {
  std::vector<Entry> members(cone.size());
  for (int k = 0; k < cone.size(); ++k) members[k] = {k, 1};
  family_of(cone.kind()).map_dual(cone.exponent(), members);
  cone.initial_rays(rays);
  for (int k = 0; k < rays.size() && cone.size() > 1; ++k) {
    const std::vector<double> z = dense(rays[k], cone.size());
    std::vector<double> y(z.size());
    for (int i = 0; i < cone.size(); ++i) y[i] = members[i].value * z[members[i].index];
    const double size = length(y);
    EXPECT_LE(cone.violation(y), 1e-12 * size) << k;
    for (int i = 0; i < cone.size(); ++i) y[i] -= 1e-6 * size * cone.direction(i);
    EXPECT_GT(cone.violation(y), 0) << k;
  }
}

TEST_P(EveryCone, ExtremeRaysImplyTheirCertificate) {
  for (int trial = 0; trial < kTrials; ++trial) {
    std::vector<double> z = random_vector(cone.size(), random);
    rays.clear();
    cone.extreme_rays(z, rays);
    cone.project_dual(z);
    const double size = length(z);
    for (int k = 0; k < rays.size(); ++k) {
      EXPECT_TRUE(in_dual_cone(cone, dense(rays[k], cone.size()))) << trial;
      add_scaled(rays[k], -1, z);
    }
    // What is left is a nonnegative multiple of unit rays.
    for (int k = 0; k < cone.size(); ++k) {
      const bool has_unit_ray =
          cone.direction(k) > 0 || (cone.kind() == ConeKind::Exponential && k == 1);
      EXPECT_GE(z[k], -1e-10 * size) << trial;
      EXPECT_TRUE(has_unit_ray || z[k] <= 1e-10 * size) << trial;
    }
  }
}

TEST_P(EveryCone, TighteningKeepsEveryPointOfTheCone) {
  for (int trial = 0; trial < kTrials; ++trial) {
    const std::vector<double> y = random_member(cone, random);
    std::vector<Interval> ranges;
    ranges.reserve(y.size());
    const auto reach = [&] {
      return random.chance(0.2)   ? kInfinity
             : random.chance(0.3) ? 0
                                  : std::exp(2 * random.normal());
    };
    for (const double value : y) ranges.push_back({value - reach(), value + reach()});
    cone.tighten(ranges);
    for (int k = 0; k < cone.size(); ++k) {
      EXPECT_LE(ranges[k].lower, y[k] + 1e-7 * length(y)) << trial;
      EXPECT_GE(ranges[k].upper, y[k] - 1e-7 * length(y)) << trial;
    }
  }
}

TEST_P(EveryCone, TighteningIsExactForOneFreeMember) {
  if (cone.kind() == ConeKind::Psd) GTEST_SKIP() << "only minors are promised";
  for (int trial = 0; trial < kTrials; ++trial) {
    std::vector<double> y = random_member(cone, random);
    const int free = trial % cone.size();
    std::vector<Interval> ranges(y.size());
    for (int k = 0; k < y.size(); ++k) ranges[k] = {y[k], y[k]};
    ranges[free] = {};
    cone.tighten(ranges);
    for (const double end : {ranges[free].lower, ranges[free].upper}) {
      y[free] = end;
      EXPECT_TRUE(std::isinf(end) || cone.violation(y) <= 1e-9 * (1 + length(y))) << trial;
    }
  }
}

// A secant through two ends that are not exact would cut off feasible points.
TEST(ExponentialCone, TighteningStaysExactUntilItOverflows) {
  for (const double t : {699.0, 705.0, 2000.0}) {
    std::vector<Interval> ranges{{}, {1, 1}, {t, t}};
    exponential_cone()->tighten(ranges);
    EXPECT_DOUBLE_EQ(ranges[0].lower, std::exp(t));
  }
}

TEST_P(EveryCone, AZeroHeadGivesAFaceWithMultipliers) {
  std::vector<Interval> ranges(cone.size());
  Face face;
  EXPECT_EQ(cone.find_face(ranges, face), cone.size() == 1);
  ranges[0].upper = 0;
  ASSERT_TRUE(cone.find_face(ranges, face));
  EXPECT_EQ(face.limits.size() + face.members.size(), cone.size());
  for (int trial = 0; trial < kTrials; ++trial) {
    // Multipliers that suit the face: any sign on a member held at zero.
    std::vector<double> z = random_vector(cone.size(), random);
    for (const auto& [k, range] : face.limits) {
      if (!range.is_zero()) z[k] = (range.lower == 0 ? 1 : -1) * random.uniform(0.5, 2);
    }
    if (!face.members.empty()) {
      const ConePtr rest = resized(cone, static_cast<int>(face.members.size()));
      const std::vector<double> inner = random_member(*rest, random);
      for (int k = 0; k < inner.size(); ++k) z[face.members[k]] = inner[k] + rest->direction(k);
    }
    const std::vector<double> given = z;
    const bool exact = cone.complete_dual(ranges, z);
    EXPECT_TRUE(in_dual_cone(cone, z)) << trial;
    EXPECT_TRUE(exact) << trial;
    const int last = cone.size() - 1;
    if (last > 0 && std::isfinite(length(z))) {
      EXPECT_NEAR(z[last], given[last], 1e-8 * length(z)) << trial;
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Cones, EveryCone,
                         ::testing::Values(second_order_cone(1), second_order_cone(3),
                                           second_order_cone(7), rotated_cone(3), rotated_cone(6),
                                           exponential_cone(), power_cone(0.3), power_cone(0.9),
                                           psd_cone(2), psd_cone(5)));

TEST(ExponentialCone, SeparatesWhereTheTangentAtThePointWouldOverflow) {
  const std::vector<double> y{2, 1e-3, 50};
  SparseRows rays;
  exponential_cone()->separate(y, rays);
  ASSERT_EQ(rays.size(), 1);
  EXPECT_LT(dot(rays[0], y), -1);
}

TEST(ExponentialCone, AZeroMiddleMemberLeavesSigns) {
  const std::vector<Interval> ranges{{}, {0, 0}, {}};
  Face face;
  ASSERT_TRUE(exponential_cone()->find_face(ranges, face));
  EXPECT_TRUE(face.members.empty());
  EXPECT_EQ(face.limits[0].range.upper, kInfinity);
  EXPECT_EQ(face.limits[2].range.upper, 0);
}

TEST(PsdCone, SignsOfACorrelationMatrixAreTransitive) {
  const double root = std::numbers::sqrt2;
  std::vector<Interval> ranges{{1, 1}, {root, root}, {1, 1}, {-root, -root}, {}, {1, 1}};
  psd_cone(3)->tighten(ranges);
  EXPECT_NEAR(ranges[4].lower, -root, 1e-12);
  EXPECT_NEAR(ranges[4].upper, -root, 1e-12);
}

TEST(RotatedCone, ViolationIsThatOfTheSecondOrderForm) {
  const std::vector<double> y{3, 0.5, 2, -1};
  const double expected =
      std::hypot(2.5 / std::numbers::sqrt2, std::sqrt(5)) - 3.5 / std::numbers::sqrt2;
  EXPECT_NEAR(rotated_cone(4)->violation(y), expected, 1e-14);
}

}  // namespace
}  // namespace loxia::test
