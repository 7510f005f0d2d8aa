#include "tree/relaxation/working_set.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace loxia {
namespace {

constexpr std::int64_t kNever = std::numeric_limits<std::int64_t>::min();
// An interior-point solution never quite reaches a bound.
constexpr double kLeastUse = 1e-4;
// A column in a set of n costs each solve about 1 / n of a solve, and one that is missed costs a
// whole one. So it stays for a number of solves in proportion to n.
constexpr double kStayPerColumn = 0.25;
constexpr int kLeastStay = 10;
constexpr double kLeastHeldShare = 0.3;
// One release may double the set, and add this many more.
constexpr int kLeastReleased = 10;

}  // namespace

WorkingSet::WorkingSet(const Problem& problem)
    : rest_(problem.lower), last_used_(problem.column_count(), kNever) {}

bool WorkingSet::narrow(const Domain& domain, std::vector<double>& upper) {
  if (observations_ == 0) return false;
  const auto stay = kLeastStay + static_cast<std::int64_t>(kStayPerColumn * size_);
  upper.resize(domain.upper().size());
  int held = 0;
  size_ = 0;
  for (const int j : domain.integers()) {
    upper[j] = domain.upper()[j];
    if (domain.is_fixed(j)) continue;
    if (last_used_[j] > observations_ - stay || domain.lower()[j] != rest_[j] ||
        std::isinf(rest_[j])) {
      ++size_;
    } else {
      upper[j] = rest_[j];
      ++held;
    }
  }
  return held > 0 && held >= kLeastHeldShare * (held + size_);
}

void WorkingSet::observe(const Domain& domain, std::span<const double> x) {
  ++observations_;
  used_.clear();
  for (const int j : domain.integers()) {
    if (x[j] > rest_[j] + kLeastUse) used_.push_back(j);
  }
  take_in(used_);
}

void WorkingSet::take_in(std::span<const int> columns) {
  for (const int j : columns) last_used_[j] = observations_;
}

bool WorkingSet::release(const DualProof& proof, const Domain& domain,
                         std::span<const double> upper) {
  losses_.clear();
  for (const Entry& term : proof.terms) {
    if (term.value < 0 && upper[term.index] < domain.upper()[term.index]) losses_.push_back(term);
  }
  std::ranges::stable_sort(losses_, {}, &Entry::value);
  losses_.resize(std::min<std::size_t>(losses_.size(), size_ + kLeastReleased));
  for (const Entry& loss : losses_) last_used_[loss.index] = observations_;
  return !losses_.empty();
}

}  // namespace loxia
