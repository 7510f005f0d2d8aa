#include "conic/dual_check.hpp"

#include <algorithm>
#include <cmath>

#include "support/tolerances.hpp"

namespace loxia::conic {
namespace {

/// The round-off of a sum, relative to the magnitudes of its terms.
constexpr double kTermError = 4e-16;
/// A residual is tiny under this share of the cost's norm or of its own terms,
constexpr double kTinyResidual = 1e-6;
/// under this share of those terms if the column has a cost, however small,
constexpr double kUnexplainedCost = 1e-2;
/// provided that all such residuals together cost under this share of the bound.
constexpr double kTinyCharge = 1e-5;
/// A bound is distant beyond this multiple of the column's magnitude.
constexpr double kDistantBound = 10;
/// A ray has no point to take magnitudes from. A residual that is under this share of its own
/// terms is charged at the magnitude below, and any other at the largest that a point can have.
constexpr double kCancelledResidual = 1e-8;
constexpr double kCancelledMagnitude = 1e4;

}  // namespace

void DualCheck::Sum::add(double term, double magnitude) {
  value += term;
  size += std::abs(magnitude);
}

double DualCheck::Sum::lowest() const {
  const double result = value - kTermError * size;
  return std::isfinite(result) ? result : -kInfinity;
}

DualCheck::Sum DualCheck::combine_lines(const Multipliers& multipliers) {
  const int n = problem_.column_count();
  left_.assign(n, 0);
  sizes_.resize(n);
  if (!multipliers.is_ray) left_ = problem_.cost;
  for (int j = 0; j < n; ++j) sizes_[j] = std::abs(left_[j]);
  Sum sum;
  for (int line = 0; line < lines_.size(); ++line) {
    const double y = multipliers.line[line];
    if (y == 0) continue;
    const double term = y * (lines_.side(line, y) - lines_.constant(line));
    sum.add(term, term);
    for (const Entry& e : lines_.entries(line)) {
      left_[e.index] -= y * e.value;
      sizes_[e.index] += std::abs(y * e.value);
    }
  }
  return sum;
}

double DualCheck::bound(Box box, std::span<const double> x, Multipliers& multipliers) {
  Sum sum = combine_lines(multipliers);
  sum.add(problem_.cost_constant, 0);
  double cost_norm = 0;
  for (int j = 0; j < problem_.column_count(); ++j) {
    if (box.lower[j] < box.upper[j]) cost_norm = std::max(cost_norm, std::abs(problem_.cost[j]));
  }
  const auto pointed_at = [&](int j, double cost) {
    return cost == 0 ? 0 : cost > 0 ? box.lower[j] : box.upper[j];
  };
  Sum exact = sum;
  double charge = 0;
  for (int j = 0; j < problem_.column_count(); ++j) {
    const double bound = pointed_at(j, left_[j]);
    exact.add(left_[j] * bound, sizes_[j] * bound);
    double& claimed = multipliers.reduced_cost[j];
    if (std::isinf(pointed_at(j, claimed))) claimed = 0;
    const double residual = left_[j] - claimed;
    const double magnitude = 1 + std::abs(x[j]);
    if (left_[j] == 0 || std::abs(bound - x[j]) <= kDistantBound * magnitude ||
        std::abs(residual) > kTinyResidual * std::max(cost_norm, sizes_[j]) ||
        (problem_.cost[j] != 0 && std::abs(residual) > kUnexplainedCost * sizes_[j])) {
      claimed = left_[j];
      sum.add(left_[j] * bound, sizes_[j] * bound);
    } else {
      sum.add(claimed * pointed_at(j, claimed) + residual * x[j], sizes_[j] * magnitude);
      charge += std::abs(residual) * magnitude;
    }
  }
  const double charged = sum.lowest() - charge;
  if (charge <= kTinyCharge * std::max(1.0, std::abs(sum.value)) && charged >= exact.lowest()) {
    return charged;
  }
  if (exact.lowest() > -kInfinity) multipliers.reduced_cost = left_;
  return exact.lowest();
}

double DualCheck::margin(Box box, Multipliers& multipliers) {
  Sum sum = combine_lines(multipliers);
  multipliers.reduced_cost = left_;
  // From modest data, an exponential cone can ask for any magnitude.
  const bool steep = std::ranges::any_of(problem_.cones, [](const ConeBlock& block) {
    return block.cone->kind() == ConeKind::Exponential;
  });
  const double largest = steep ? kInfinity : tolerance::kHugeBound;
  double residual_share = 0;
  for (int j = 0; j < problem_.column_count(); ++j) {
    if (left_[j] == 0) continue;
    const double bound = left_[j] > 0 ? box.lower[j] : box.upper[j];
    if (std::isfinite(bound)) {
      sum.add(left_[j] * bound, sizes_[j] * bound);
      continue;
    }
    const bool cancelled = std::abs(left_[j]) <= kCancelledResidual * sizes_[j];
    const double other = left_[j] > 0 ? box.upper[j] : box.lower[j];
    const double start = std::isfinite(other) ? std::abs(other) : 0;
    sum.add(-std::abs(left_[j]) * (start + (cancelled ? kCancelledMagnitude : largest)), 0);
    if (cancelled) residual_share += std::abs(left_[j]) / sizes_[j];
    multipliers.reduced_cost[j] = 0;
  }
  return sum.lowest() - residual_share * tolerance::kRayTermGrowth * sum.size;
}

}  // namespace loxia::conic
