#include "loxia/check.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "cones/family.hpp"
#include "cones/norm.hpp"
#include "cones/triangle.hpp"
#include "loxia/error.hpp"
#include "model/objective.hpp"
#include "support/tolerances.hpp"

namespace loxia {
namespace {

using ViolationKind = double Violations::*;

// The value of a line, and the sum of the magnitudes of its terms.
struct LineValue {
  double value = 0;
  double size = 0;
};

LineValue evaluate(std::span<const Term> terms, double constant, std::span<const double> x) {
  LineValue sum;
  for (const Term& term : terms) {
    sum.value += term.coefficient * x[term.variable];
    sum.size += std::abs(term.coefficient * x[term.variable]);
  }
  return {sum.value + constant, sum.size + std::abs(constant)};
}

double power_violation(const ConeConstraint& cone, std::span<const double> y) {
  const double total = std::accumulate(cone.weights.begin(), cone.weights.end(), 0.0);
  double mean = 1;
  double negative = 0;
  for (int i = 0; i < cone.weights.size(); ++i) {
    const double weight = cone.weights[i] / total;
    // The mean is not Lipschitz at zero, so a base there is allowed the error of a linear row.
    const double slack = y[i] < kFeasibilityLimits.linear ? kFeasibilityLimits.linear : 0;
    const double base = std::max(y[i], 0.0) + slack;
    mean *= std::pow(cone.kind == ConeKind::DualPower ? base / weight : base, weight);
    negative = std::max(negative, -y[i]);
  }
  return std::max(negative, std::sqrt(squared_norm(y.subspan(cone.weights.size()))) - mean);
}

double psd_violation(std::span<double> y) {
  const ConePtr cone = psd_cone(triangle_order(static_cast<int>(y.size())));
  for (int k = 0; k < y.size(); ++k) {
    if (cone->direction(k) == 0) y[k] *= std::numbers::sqrt2;
  }
  return cone->violation(y);
}

// Three spellings of a model differ from their primitive cones; any other is one as it stands.
double cone_violation(const ConeConstraint& cone, std::span<double> y) {
  if (!cone.weights.empty()) return power_violation(cone, y);
  if (cone.kind == ConeKind::Psd) return psd_violation(y);
  if (cone.kind == ConeKind::DualExponential) {
    const double primal[] = {std::numbers::e * y[0], -y[2], -y[1]};
    return exponential_cone()->violation(primal);
  }
  return family_of(cone.kind).make(static_cast<int>(y.size()), 0)->violation(y);
}

// How far `value` is outside its limits; infinite if it overflowed.
double outside(double value, double lower, double upper) {
  return std::isfinite(value) ? std::max(lower - value, value - upper) : kInfinity;
}

}  // namespace

PointCheck check(const Model& model, std::span<const double> x) {
  const auto variables = model.variables();
  if (x.size() != variables.size()) {
    throw InputError(fmt::format("the point has {} values, but the model has {} variables",
                                 x.size(), variables.size()));
  }
  PointCheck result;
  // A limit gives way where round-off in terms of this size exceeds it.
  const auto record = [&](ViolationKind kind, double miss, double size, const auto& describe) {
    result.violations.*kind = std::max(result.violations.*kind, miss);
    const double limit = std::max(kFeasibilityLimits.*kind, tolerance::kLastPlaces * size);
    const double severity = miss == kInfinity ? miss : miss / limit;
    if (severity <= result.severity) return;
    result.severity = severity;
    result.worst = describe();
  };

  for (int j = 0; j < variables.size(); ++j) {
    if (!std::isfinite(x[j])) {
      throw InputError(fmt::format("the value of variable {} is {}", model.variable_name(j), x[j]));
    }
    record(&Violations::linear, outside(x[j], variables[j].lower, variables[j].upper),
           std::abs(x[j]), [&] { return "bound of " + model.variable_name(j); });
    if (!variables[j].integer) continue;
    record(&Violations::integer, std::abs(x[j] - std::round(x[j])), 0,
           [&] { return "integrality of " + model.variable_name(j); });
  }
  result.objective = objective_value(model, x);
  for (int i = 0; i < model.rows().size(); ++i) {
    const Row& row = model.rows()[i];
    const auto [activity, size] = evaluate(row.terms, 0, x);
    record(&Violations::linear, outside(activity, row.lower, row.upper), size,
           [&] { return "row " + model.row_name(i); });
  }
  std::vector<double> y;
  for (int k = 0; k < model.cones().size(); ++k) {
    const ConeConstraint& cone = model.cones()[k];
    y.clear();
    double size = 0;
    for (const Affine& member : cone.members) {
      const LineValue line = evaluate(member.terms, member.constant, x);
      y.push_back(line.value);
      size = std::max(size, line.size);
    }
    const bool overflowed = !std::isfinite(squared_norm(y));
    const double miss = cone_violation(cone, y);
    record(family_of(cone.kind).violation_field(), overflowed ? kInfinity : miss, size,
           [&] { return "cone " + model.cone_name(k); });
  }
  result.feasible = result.severity <= 1;
  return result;
}

}  // namespace loxia
