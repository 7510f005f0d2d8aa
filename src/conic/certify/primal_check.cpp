#include "conic/certify/primal_check.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "linalg/dense_kernels.hpp"

namespace loxia::conic {
namespace {

/// The violation that a ray may have per unit of improvement, both relative to their coefficients.
constexpr double kRayViolation = 1e-7;

/// For a ray: constants vanish, and a violation is relative to the coefficients alone.
double worst_violation(const Problem& problem, Box box, std::span<const double> x, bool is_ray) {
  const auto miss = [&](double value, double lower, double upper) {
    const auto side = [&](double limit) { return is_ray && std::isfinite(limit) ? 0 : limit; };
    return std::max(side(lower) - value, value - side(upper));
  };
  const auto size = [&](SparseView row) {
    double largest = is_ray ? 0 : 1;
    for (const Entry& e : row) {
      largest = std::max(largest, std::abs(is_ray ? e.value : e.value * x[e.index]));
    }
    return largest > 0 ? largest : 1;
  };
  double worst = 0;
  for (int j = 0; j < problem.column_count(); ++j) {
    const Entry unit{j, 1};
    worst = std::max(worst, miss(x[j], box.lower[j], box.upper[j]) / size({&unit, 1}));
  }
  for (int i = 0; i < problem.rows.size(); ++i) {
    const SparseView row = problem.rows[i];
    worst =
        std::max(worst, miss(dot(row, x), problem.row_lower[i], problem.row_upper[i]) / size(row));
  }
  thread_local std::vector<double> values;
  for (const ConeBlock& block : problem.cones) {
    values.clear();
    double largest = 0;
    for (int k = block.first; k < block.first + block.size(); ++k) {
      values.push_back(dot(problem.members[k], x) + (is_ray ? 0 : problem.member_constant[k]));
      largest = std::max(largest, size(problem.members[k]));
    }
    worst = std::max(worst, block.cone->violation(values) / largest);
  }
  return worst;
}

}  // namespace

double relative_violation(const Problem& problem, Box box, std::span<const double> x) {
  return worst_violation(problem, box, x, false);
}

double steep_cone_violation(const Problem& problem, std::span<const double> x) {
  double worst = 0;
  thread_local std::vector<double> values;
  for (const ConeBlock& block : problem.cones) {
    if (!block.cone->is_steep()) continue;
    problem.member_values(block, x, values);
    worst = std::max(worst, block.cone->violation(values));
  }
  return worst;
}

bool is_improving_ray(const Problem& problem, Box box, std::span<const double> ray) {
  double cost_norm = 0;
  for (int j = 0; j < problem.column_count(); ++j) {
    if (ray[j] != 0) cost_norm = std::max(cost_norm, std::abs(problem.cost[j]));
  }
  const double improvement = -dense::dot(problem.cost, ray) / cost_norm;
  return improvement > kRayViolation * dense::max_norm(ray) &&
         worst_violation(problem, box, ray, true) <= kRayViolation * improvement;
}

}  // namespace loxia::conic
