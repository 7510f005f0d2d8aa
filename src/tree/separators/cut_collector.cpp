#include "tree/separators/cut_collector.hpp"

#include <algorithm>
#include <cmath>

namespace loxia {
namespace {

// No coefficient of a cut is smaller than this beside the largest.
constexpr double kLeastCoefficientShare = 1e-6;
// The least distance from the LP solution to a cut.
constexpr double kLeastEfficacy = 1e-5;
// The least violation beside the sum of the terms' magnitudes, below which it may be noise.
constexpr double kLeastRelativeViolation = 1e-7;

}  // namespace

bool CutCollector::add(SparseView entries, double limit) {
  for (const Entry& e : entries) sum_.add(e.index, -e.value);
  return finish(limit);
}

bool CutCollector::add(const MixedKnapsack& cut) {
  double limit = cut.limit;
  double magnitude = std::abs(limit);
  for (const auto* terms : {&cut.integers, &cut.continuous}) {
    for (const KnapsackTerm& term : *terms) {
      const double coefficient = term.sign * term.coefficient;
      if (coefficient == 0) continue;
      limit += coefficient * term.bound;
      magnitude += std::abs(coefficient * term.bound);
      if (term.binary >= 0) sum_.add(term.binary, coefficient * term.slope);
      if (const int row = term.variable - point_.column_count(); row >= 0) {
        sum_.add_entries(row, -coefficient / point_.unit(row));
        charge(4 * std::ssize(point_.row(row)));
      } else {
        sum_.add(term.variable, -coefficient);
      }
    }
  }
  return finish(limit + kCutRoundOff * magnitude);
}

// Moves fixed columns and small coefficients to the right-hand side through their bounds.
bool CutCollector::drop_small_entries() {
  double largest = 0;
  for (const Entry& e : cut_.entries) {
    if (point_[e.index].lower != point_[e.index].upper)
      largest = std::max(largest, std::abs(e.value));
  }
  // The LP may not know of a fixing, so a cut on fixed columns alone stays as it is.
  if (largest == 0) return !cut_.entries.empty();
  std::erase_if(cut_.entries, [&](const Entry& e) {
    const LpPoint::Variable& v = point_[e.index];
    if (std::abs(e.value) >= kLeastCoefficientShare * largest && v.lower != v.upper) return false;
    const double most = e.value * (e.value > 0 ? v.upper : v.lower);
    cut_.lower -= most + kCutRoundOff * std::abs(most);
    return true;
  });
  return std::isfinite(cut_.lower);
}

// If one step of an integer from its worst bound satisfies the cut whatever the other columns are,
// its coefficient shrinks until that is only just so.
void CutCollector::tighten_coefficients() {
  const auto worst = [&](const Entry& e) {
    return e.value > 0 ? point_[e.index].lower : point_[e.index].upper;
  };
  double shortfall = cut_.lower;
  double magnitude = std::abs(cut_.lower);
  for (const Entry& e : cut_.entries) {
    shortfall -= e.value * worst(e);
    magnitude += std::abs(e.value * worst(e));
  }
  shortfall += kCutRoundOff * magnitude;
  if (!(shortfall > kLeastCoefficientShare * magnitude)) return;
  for (Entry& e : cut_.entries) {
    if (!point_[e.index].integer || std::abs(e.value) <= (1 + kLeastEfficacy) * shortfall) continue;
    const double tightened = std::copysign(shortfall, e.value);
    const double shift = (tightened - e.value) * worst(e);
    cut_.lower += shift - kCutRoundOff * std::abs(shift);
    e.value = tightened;
  }
}

// The sum holds the negated left-hand side.
bool CutCollector::finish(double limit) {
  cut_.lower = -limit - sum_.copy_to(cut_.entries);
  sum_.clear();
  charge(100 + 25 * std::ssize(cut_.entries));
  if (!drop_small_entries() || cut_.entries.size() > longest_) return false;
  tighten_coefficients();
  double magnitude = std::abs(cut_.lower);
  for (const Entry& e : cut_.entries) magnitude += std::abs(e.value * point_.x()[e.index]);
  const double needed = std::max(kLeastEfficacy * cut_.norm(), kLeastRelativeViolation * magnitude);
  if (!(cut_.violation(point_.x()) > needed)) return false;
  std::ranges::sort(cut_.entries, {}, &Entry::index);
  normalize_cut(cut_);
  cuts_.push_back(cut_);
  charge(200 + 30 * std::ssize(cut_.entries));
  return true;
}

}  // namespace loxia
