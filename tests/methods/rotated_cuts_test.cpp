#include "oa/rotated_cuts.hpp"

#include <gtest/gtest.h>

#include <array>
#include <numbers>

#include "cones/triangle.hpp"
#include "loxia/check.hpp"
#include "support/random.hpp"

namespace loxia::test {
namespace {

constexpr int kOrder = 4;

// Each member of the PSD cone is a column of its own.
Problem free_matrix() {
  Problem problem;
  problem.add_cone(psd_cone(kOrder));
  for (int k = 0; k < triangle_size(kOrder); ++k) {
    problem.add_member(std::array{Entry{problem.add_column(-kInfinity, kInfinity), 1}});
  }
  return problem;
}

// The sum of weight v v' over the weights, each with a random v.
std::vector<double> outer_products(std::initializer_list<double> weights, Random& random) {
  std::vector<double> y(triangle_size(kOrder));
  for (const double weight : weights) {
    std::array<double, kOrder> v{};
    for (double& entry : v) entry = 2 * random.uniform() - 1;
    for (int i = 0; i < kOrder; ++i) {
      for (int j = 0; j <= i; ++j) {
        y[triangle_index(i, j)] += weight * v[i] * v[j] * (i == j ? 1 : std::numbers::sqrt2);
      }
    }
  }
  return y;
}

double worst_violation(const std::vector<ConeConstraint>& cones, std::span<const double> y) {
  Model model;
  for (std::size_t j = 0; j < y.size(); ++j) model.add_variable({});
  for (const ConeConstraint& cone : cones) model.add_cone(cone);
  return check(model, y).violations.second_order;
}

TEST(RotatedCuts, HoldForEveryPsdMatrix) {
  const Problem problem = free_matrix();
  Random random(1);
  std::vector<ConeConstraint> cones;
  ASSERT_TRUE(add_minor_cones(problem, problem.cones[0], cones));
  EXPECT_EQ(cones.size(), kOrder * (kOrder - 1) / 2);
  add_certificate_cones(problem, outer_products({1, 1, -1}, random), cones);
  add_separating_cones(problem, outer_products({1, -1}, random), 1e-8, cones);
  EXPECT_EQ(cones.size(), kOrder * (kOrder - 1) / 2 + 3);
  for (int trial = 0; trial < 200; ++trial) {
    EXPECT_LT(worst_violation(cones, outer_products({1}, random)), 1e-12);
    EXPECT_LT(worst_violation(cones, outer_products({1, 2, 3}, random)), 1e-12);
  }
}

TEST(RotatedCuts, AreStrongerThanTheirLinearCuts) {
  const Problem problem = free_matrix();
  Random random(2);
  int only_by_cone = 0;
  for (int trial = 0; trial < 200; ++trial) {
    const std::vector<double> z = outer_products({1}, random);
    const std::vector<double> y = outer_products({1, -1}, random);
    std::vector<ConeConstraint> cones;
    add_certificate_cones(problem, z, cones);
    double product = 0;
    for (std::size_t k = 0; k < y.size(); ++k) product += z[k] * y[k];
    const bool by_cone = worst_violation(cones, y) > 0;
    EXPECT_TRUE(by_cone || product >= 0);
    only_by_cone += by_cone && product >= 0 ? 1 : 0;
  }
  EXPECT_GT(only_by_cone, 20);
}

}  // namespace
}  // namespace loxia::test
