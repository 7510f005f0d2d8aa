#include "loxia/check.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "cones/cone.hpp"
#include "cones/norm.hpp"
#include "cones/triangle.hpp"
#include "loxia/error.hpp"

namespace loxia {
namespace {

using ViolationKind = double Violations::*;

double evaluate(std::span<const Term> terms, std::span<const double> x) {
  double sum = 0;
  for (const Term& term : terms) sum += term.coefficient * x[term.variable];
  return sum;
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

std::pair<ViolationKind, double> cone_violation(const ConeConstraint& cone, std::span<double> y) {
  const int size = static_cast<int>(y.size());
  switch (cone.kind) {
    case ConeKind::SecondOrder:
      return {&Violations::second_order, second_order_cone(size)->violation(y)};
    case ConeKind::RotatedSecondOrder:
      return {&Violations::second_order, rotated_cone(size)->violation(y)};
    case ConeKind::Exponential:
      return {&Violations::exponential, exponential_cone()->violation(y)};
    case ConeKind::DualExponential: {
      const double primal[] = {std::numbers::e * y[0], -y[2], -y[1]};
      return {&Violations::exponential, exponential_cone()->violation(primal)};
    }
    case ConeKind::Power:
    case ConeKind::DualPower:
      return {&Violations::power, power_violation(cone, y)};
    case ConeKind::Psd:
      break;
  }
  return {&Violations::psd, psd_violation(y)};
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
  PointCheck result{.objective = model.objective_constant()};
  const auto record = [&](ViolationKind kind, double miss, const auto& describe) {
    result.violations.*kind = std::max(result.violations.*kind, miss);
    if (miss / kFeasibilityLimits.*kind <= result.severity) return;
    result.severity = miss / kFeasibilityLimits.*kind;
    result.worst = describe();
  };

  for (int j = 0; j < variables.size(); ++j) {
    if (!std::isfinite(x[j])) {
      throw InputError(fmt::format("the value of variable {} is {}", model.variable_name(j), x[j]));
    }
    result.objective += variables[j].cost * x[j];
    record(&Violations::linear, outside(x[j], variables[j].lower, variables[j].upper),
           [&] { return "bound of " + model.variable_name(j); });
    if (!variables[j].integer) continue;
    record(&Violations::integer, std::abs(x[j] - std::round(x[j])),
           [&] { return "integrality of " + model.variable_name(j); });
  }
  for (const QuadraticTerm& term : model.quadratic_terms()) {
    result.objective += term.coefficient * x[term.first] * x[term.second];
  }
  for (int i = 0; i < model.rows().size(); ++i) {
    const Row& row = model.rows()[i];
    record(&Violations::linear, outside(evaluate(row.terms, x), row.lower, row.upper),
           [&] { return "row " + model.row_name(i); });
  }
  std::vector<double> y;
  for (int k = 0; k < model.cones().size(); ++k) {
    const ConeConstraint& cone = model.cones()[k];
    y.clear();
    for (const Affine& member : cone.members)
      y.push_back(evaluate(member.terms, x) + member.constant);
    const bool overflowed = !std::isfinite(squared_norm(y));
    const auto [kind, miss] = cone_violation(cone, y);
    record(kind, overflowed ? kInfinity : miss, [&] { return "cone " + model.cone_name(k); });
  }
  result.feasible = result.severity <= 1;
  return result;
}

}  // namespace loxia
