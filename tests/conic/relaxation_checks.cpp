#include "relaxation_checks.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "linalg/dense_kernels.hpp"
#include "model/implied_bounds.hpp"
#include "support/dual_cones.hpp"

namespace loxia::test {

Bounds random_node(const Problem& problem, Random& random) {
  Bounds box{problem.lower, problem.upper};
  const double share = random.chance(0.5) ? 1 : 0.5;
  for (int j = 0; j < problem.column_count(); ++j) {
    if (problem.integer[j] == 0 || !random.chance(share)) continue;
    const double low = std::clamp(-3.0, box.lower[j], box.upper[j]);
    const double high = std::clamp(3.0, box.lower[j], box.upper[j]);
    box.lower[j] = box.upper[j] = std::round(random.uniform(low - 0.49, high + 0.49));
  }
  return box;
}

void expect_valid_multipliers(const Problem& problem, const Bounds& box, const BoxResult& result) {
  for (const ConeBlock& block : problem.cones) {
    EXPECT_TRUE(in_dual_cone(*block.cone, block.slice(result.member_duals)));
  }
  if (result.dual_value == -kInfinity) return;
  const bool is_ray = result.status == BoxStatus::Infeasible;
  std::vector<double> left(problem.column_count());
  if (!is_ray) left = problem.cost;
  double value = is_ray ? 0 : problem.cost_constant;
  double size = 1 + dense::max_norm(left);
  const auto combine = [&](SparseView row, double y, double side) {
    if (y == 0) return;
    add_scaled(row, -y, left);
    value += y * side;
    for (const Entry& e : row) size = std::max(size, std::abs(y * e.value));
  };
  for (int i = 0; i < problem.rows.size(); ++i) {
    const double y = result.row_duals[i];
    combine(problem.rows[i], y, y > 0 ? problem.row_lower[i] : problem.row_upper[i]);
  }
  for (int k = 0; k < problem.members.size(); ++k) {
    combine(problem.members[k], result.member_duals[k], -problem.member_constant[k]);
  }
  for (int j = 0; j < problem.column_count(); ++j) {
    const Entry unit{j, 1};
    const double d = result.reduced_costs[j];
    combine({&unit, 1}, d, d > 0 ? box.lower[j] : box.upper[j]);
  }
  // What is left must be small, unless a bound that the constraints imply can take it.
  std::vector<Interval> implied(left.size());
  for (int j = 0; j < left.size(); ++j) {
    implied[j] = {std::min(box.lower[j], problem.lower[j]),
                  std::max(box.upper[j], problem.upper[j])};
  }
  imply_bounds(problem, implied);
  for (int j = 0; j < left.size(); ++j) {
    const double end = left[j] > 0 ? implied[j].lower : implied[j].upper;
    if (std::isinf(end)) {
      EXPECT_LE(std::abs(left[j]), 1e-11 * size) << "column " << j;
    }
    if (std::isfinite(end) && std::abs(left[j]) > 1e-11 * size) value += left[j] * end;
  }
  EXPECT_LE(result.dual_value, value + 1e-7 * (1 + std::abs(value)));
  EXPECT_LE(result.dual_value, result.bound);
}

}  // namespace loxia::test
