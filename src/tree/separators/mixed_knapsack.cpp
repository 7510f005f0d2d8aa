#include "tree/separators/mixed_knapsack.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace loxia {
namespace {

// Bounds whose distances from the LP solution differ by less are equally near.
constexpr double kDistanceTie = 1e-7;

// Moves a constant term to the right-hand side, rounding up.
void move_to_limit(double constant, double& limit) {
  limit += kCutRoundOff * (std::abs(constant) + std::abs(limit)) - constant;
}

}  // namespace

void MixedKnapsack::complement(KnapsackTerm& term) {
  move_to_limit(term.coefficient * term.range, limit);
  term.coefficient = -term.coefficient;
  term.value = term.range - term.value;
  term.bound += term.sign * term.range;
  term.sign = -term.sign;
}

double MixedKnapsack::violation() const {
  double activity = 0;
  for (const KnapsackTerm& term : integers) activity += term.coefficient * term.value;
  for (const KnapsackTerm& term : continuous) activity += term.coefficient * term.value;
  return activity - limit;
}

BoundChoice nearest_bound(const LpPoint& point, int variable, double coefficient) {
  const LpPoint::Variable& v = point[variable];
  const bool relaxing_side = coefficient < 0;
  const auto best_on_side = [&](bool is_upper) {
    const double simple = std::max(0.0, is_upper ? v.upper - v.value : v.value - v.lower);
    if (variable >= point.column_count()) return std::pair(simple, false);
    const VariableBound& bound = point.variable_bound(variable, is_upper);
    if (!bound.exists()) return std::pair(simple, false);
    const double gap = bound.at(point.x()[bound.binary]) - v.value;
    const double distance = std::max(0.0, is_upper ? gap : -gap);
    return std::pair(distance, is_upper == relaxing_side || distance < simple - kDistanceTie);
  };
  const auto [relaxing, relaxing_is_variable] = best_on_side(relaxing_side);
  const auto [other, other_is_variable] = best_on_side(!relaxing_side);
  if (relaxing <= other + kDistanceTie) return {relaxing_side, relaxing_is_variable};
  return {!relaxing_side, other_is_variable};
}

void BoundSubstitution::add_continuous(int variable, double coefficient, BoundChoice choice,
                                       MixedKnapsack& knapsack) {
  const LpPoint::Variable& v = point_[variable];
  KnapsackTerm term{.range = kInfinity,
                    .variable = variable,
                    .sign = choice.is_upper ? -1.0 : 1.0,
                    .bound = choice.is_upper ? v.upper : v.lower};
  double at = term.bound;
  if (choice.is_variable) {
    const VariableBound& bound = point_.variable_bound(variable, choice.is_upper);
    term.binary = bound.binary;
    term.bound = bound.at_zero;
    term.slope = bound.slope();
    at = bound.at(point_.x()[bound.binary]);
    integers_.add(bound.binary, coefficient * term.slope);
    knapsack.limit += kCutRoundOff * std::abs(coefficient * term.slope);
  }
  term.coefficient = term.sign * coefficient;
  term.value = term.sign * (v.value - at);
  move_to_limit(coefficient * term.bound, knapsack.limit);
  if (term.coefficient < 0) knapsack.continuous.push_back(term);
}

void BoundSubstitution::add_integer(int variable, double coefficient,
                                    MixedKnapsack& knapsack) const {
  const LpPoint::Variable& v = point_[variable];
  const bool from_upper = v.upper - v.value < v.value - v.lower;
  const double sign = from_upper ? -1 : 1;
  const double bound = from_upper ? v.upper : v.lower;
  move_to_limit(coefficient * bound, knapsack.limit);
  knapsack.integers.push_back({.coefficient = sign * coefficient,
                               .value = std::max(0.0, sign * (v.value - bound)),
                               .range = v.upper - v.lower,
                               .variable = variable,
                               .sign = sign,
                               .bound = bound});
}

bool BoundSubstitution::relax(const RowIdentity& row, double sign, MixedKnapsack& knapsack,
                              std::span<const BoundChoice> choices) {
  knapsack.integers.clear();
  knapsack.continuous.clear();
  knapsack.limit = row.error;
  for (int k = 0; k < row.entries.size(); ++k) {
    const int variable = row.entries[k].index;
    const double coefficient = sign * row.entries[k].value;
    if (point_[variable].lower == point_[variable].upper) {
      move_to_limit(coefficient * point_[variable].lower, knapsack.limit);
    } else if (point_[variable].integer) {
      integers_.add(variable, coefficient);
    } else {
      add_continuous(variable, coefficient,
                     choices.empty() ? nearest_bound(point_, variable, coefficient) : choices[k],
                     knapsack);
    }
  }
  bool fractional = false;
  for (const int variable : integers_.indices()) {
    if (integers_[variable] == 0) continue;
    add_integer(variable, integers_[variable], knapsack);
    fractional = fractional || point_[variable].fractional;
  }
  integers_.clear();
  return fractional && std::isfinite(knapsack.limit);
}

}  // namespace loxia
