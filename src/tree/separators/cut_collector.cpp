#include "tree/separators/cut_collector.hpp"
#include "support/last_digits.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

namespace loxia {
namespace {

constexpr std::int64_t kCutWorkPerPoll = 200'000;

// No coefficient of a cut is smaller than this beside the largest.
constexpr double kLeastCoefficientShare = 1e-6;
// To shorten a cut, a term a x is replaced by its value at a bound, which loses |a| times the
// distance of x from that bound. This is added to the distance, as a column that is at its bound
// now may not be in later solutions.
constexpr double kLeastRelaxedDistance = 0.1;
// The least distance from the LP solution to a cut.
constexpr double kLeastEfficacy = 1e-5;
// The least violation beside the sum of the terms' magnitudes, below which it may be noise.
constexpr double kLeastRelativeViolation = 1e-7;

}  // namespace

void CutCollector::poll() {
  next_poll_ = work_ + kCutWorkPerPoll;
  stopped_ = stop_.reached();
}

bool CutCollector::add(SparseView entries, double limit) {
  for (const Entry& e : entries) sum_.add(e.index, -e.value);
  return finish(limit + round_off(limit));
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

double CutCollector::best_bound(const Entry& entry) const {
  return entry.value > 0 ? point_[entry.index].upper : point_[entry.index].lower;
}

void CutCollector::relax_entry(const Entry& entry) {
  const double most = entry.value * best_bound(entry);
  cut_.lower -= most + kCutRoundOff * std::abs(most);
}

void CutCollector::drop_small_entries() {
  const auto is_fixed = [&](const Entry& e) {
    return point_[e.index].lower == point_[e.index].upper;
  };
  double largest = 0;
  for (const Entry& e : cut_.entries) {
    if (!is_fixed(e)) largest = std::max(largest, std::abs(e.value));
  }
  // The LP may not know of a fixing, so a cut on fixed columns alone stays as it is.
  if (largest == 0) return;
  std::erase_if(cut_.entries, [&](const Entry& e) {
    if (std::abs(e.value) >= kLeastCoefficientShare * largest && !is_fixed(e)) return false;
    relax_entry(e);
    return true;
  });
}

// Relaxes away the terms that cost the least violation, and of those the smallest.
void CutCollector::shorten() {
  std::ranges::nth_element(
      cut_.entries, cut_.entries.begin() + longest_, std::greater(), [&](const Entry& e) {
        const double distance = std::abs(best_bound(e) - point_[e.index].value);
        return std::abs(e.value) * (distance + kLeastRelaxedDistance);
      });
  for (const Entry& e : std::span(cut_.entries).subspan(longest_)) relax_entry(e);
  charge(20 * std::ssize(cut_.entries));
  cut_.entries.resize(longest_);
}

// If one step of an integer from its worst bound satisfies the cut whatever the other columns are,
// its coefficient shrinks until that is only just so.
void CutCollector::tighten_coefficients() {
  const auto worst = [&](const Entry& e) {
    return e.value > 0 ? point_[e.index].lower : point_[e.index].upper;
  };
  double deficit = cut_.lower;
  double magnitude = std::abs(cut_.lower);
  for (const Entry& e : cut_.entries) {
    deficit -= e.value * worst(e);
    magnitude += std::abs(e.value * worst(e));
  }
  deficit += kCutRoundOff * magnitude;
  if (!(deficit > kLeastCoefficientShare * magnitude)) return;
  for (Entry& e : cut_.entries) {
    if (!point_[e.index].integer || std::abs(e.value) <= (1 + kLeastEfficacy) * deficit) continue;
    const double tightened = std::copysign(deficit, e.value);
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
  drop_small_entries();
  if (cut_.entries.size() > longest_) shorten();
  if (cut_.entries.empty() || !std::isfinite(cut_.lower)) return false;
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
