#include "tree/separators/lp_point.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "support/last_digits.hpp"
#include "tree/propagation/integrality.hpp"

namespace loxia {
namespace {

// A row is an integer if its coefficients are whole multiples, to round-off, of its smallest one
// divided by at most this.
constexpr int kLargestRowDenominator = 6;
constexpr double kWholeCoefficientError = 1e-14;
constexpr double kLargestWholeCoefficient = 1e4;
constexpr double kWholeLimitError = 1e-8;
// Variable bounds this close at x are equally tight.
constexpr double kBoundTie = 1e-9;
// Closer to an integer than this, a value gives no cut worth having.
constexpr double kLeastCutFractionality = 1e-4;

bool is_whole_limit(double limit) {
  return std::isinf(limit) || fractionality(limit) <= kWholeLimitError;
}

}  // namespace

LpPoint::LpPoint(const OuterLp& lp, std::span<const double> x, const Implications& implications)
    : x_(x), variable_bounds_(2 * x.size()) {
  variables_.reserve(x.size() + lp.row_count());
  for (int j = 0; j < column_count(); ++j) {
    const bool integer = lp.problem().integer[j] != 0;
    variables_.push_back({x[j], implications.lower()[j], implications.upper()[j], integer,
                          integer && fractionality(x[j]) > kLeastCutFractionality});
  }
  for (int i = 0; i < lp.row_count(); ++i) {
    add_row(lp.row(i), lp.row_limits(i));
    if (lp.row(i).size() == 2) offer_row_bounds(lp.row(i), lp.row_limits(i));
  }
  for (const Implication& implication : implications.bounds()) offer(implication);
  work_ += 15 * (std::ssize(variables_) + std::ssize(implications.bounds()));
}

// Zero if the row's activity is not a multiple of anything.
double LpPoint::integer_unit(SparseView row) const {
  double least = kInfinity;
  for (const Entry& e : row) {
    if (!variables_[e.index].integer) return 0;
    least = std::min(least, std::abs(e.value));
  }
  for (int denominator = 1; !row.empty() && denominator <= kLargestRowDenominator; ++denominator) {
    const double unit = least / denominator;
    const auto is_multiple = [&](const Entry& e) {
      const double multiple = std::abs(e.value) / unit;
      return multiple <= kLargestWholeCoefficient &&
             fractionality(multiple) <= kWholeCoefficientError * multiple;
    };
    if (std::ranges::all_of(row, is_multiple)) return unit;
  }
  return 0;
}

void LpPoint::add_row(SparseView row, Interval limits) {
  const double activity = dot(row, x_);
  const double unit = integer_unit(row);
  rows_.push_back(row);
  work_ += 20 + 3 * std::ssize(row);
  if (unit > 0 && is_whole_limit(limits.lower / unit) && is_whole_limit(limits.upper / unit)) {
    units_.push_back(unit);
    variables_.push_back({activity / unit, std::round(limits.lower / unit),
                          std::round(limits.upper / unit), true,
                          fractionality(activity / unit) > kLeastCutFractionality});
  } else {
    units_.push_back(1);
    variables_.push_back({activity, limits.lower, limits.upper});
  }
}

void LpPoint::offer_row_bounds(SparseView row, Interval limits) {
  Entry bounded = row[0];
  Entry binary = row[1];
  if (variables_[bounded.index].is_binary()) std::swap(bounded, binary);
  if (!variables_[binary.index].is_binary() || std::abs(bounded.value) <= kRoundOffShare) return;
  for (const bool upper_limit : {false, true}) {
    const double limit = upper_limit ? limits.upper : limits.lower;
    if (std::isinf(limit)) continue;
    offer({bounded.index,
           upper_limit == (bounded.value > 0),
           {binary.index, limit / bounded.value, (limit - binary.value) / bounded.value}});
  }
}

// Of equally tight bounds, one on a fractional binary is best, and then the one that says most.
void LpPoint::offer(Implication implication) {
  auto& [column, is_upper, bound] = implication;
  const Variable& variable = variables_[column];
  if (variable.integer || !variables_[bound.binary].is_binary()) return;
  const double sign = is_upper ? 1 : -1;
  const double simple = is_upper ? variable.upper : variable.lower;
  bound.at_zero = sign * std::min(sign * bound.at_zero, sign * simple);
  bound.at_one = sign * std::min(sign * bound.at_one, sign * simple);
  if (!std::isfinite(bound.slope()) || bound.slope() == 0) return;

  VariableBound& best = variable_bounds_[BoundChange{column, is_upper}.side()];
  if (best.exists()) {
    const double gain = sign * (best.at(x_[best.binary]) - bound.at(x_[bound.binary]));
    const auto rank = [&](const VariableBound& b) {
      return std::pair(variables_[b.binary].fractional, -sign * (b.at_zero + b.at_one));
    };
    if (gain < -kBoundTie || (gain <= kBoundTie && rank(bound) <= rank(best))) return;
  }
  best = bound;
}

double LpPoint::bound_distance(int column) const {
  double distance = variables_[column].distance();
  for (const bool is_upper : {false, true}) {
    const VariableBound& bound = variable_bound(column, is_upper);
    if (!bound.exists()) continue;
    distance = std::min(distance, (is_upper ? 1 : -1) * (bound.at(x_[bound.binary]) - x_[column]));
  }
  return std::max(distance, 0.0);
}

double LpPoint::rounding_reach(int column) const {
  double reach = variables_[column].fractional ? 1 : 0;
  for (const bool is_upper : {false, true}) {
    const VariableBound& bound = variable_bound(column, is_upper);
    if (bound.exists() && variables_[bound.binary].fractional)
      reach = std::max(reach, std::abs(bound.slope()));
  }
  return reach;
}

}  // namespace loxia
