#include "tree/propagation/conflict_analysis.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "support/tolerances.hpp"

namespace loxia {
namespace {

// A nogood has at most this many bounds, plus a share of the integers.
constexpr std::size_t kLongestNogoodBase = 15;
constexpr std::size_t kIntegersPerBound = 20;
// Each conflict counts this many times as much as the one before.
constexpr double kBlameGrowth = 1.02;
constexpr double kLargestBlame = 1e100;

}  // namespace

ConflictAnalysis::ConflictAnalysis(const Domain& domain, const RowPropagator& rows,
                                   Nogoods& nogoods)
    : domain_(domain),
      rows_(rows),
      nogoods_(nogoods),
      longest_(kLongestNogoodBase + domain.integers().size() / kIntegersPerBound),
      blame_(2 * domain.lower().size()) {}

std::int64_t ConflictAnalysis::take_work() { return std::exchange(work_, 0); }

double ConflictAnalysis::blame(int side) const {
  if (total_blame_ == 0) return 0;
  return 2 * static_cast<double>(domain_.integers().size()) * blame_[side] / total_blame_;
}

void ConflictAnalysis::add_blame(int side) {
  blame_[side] += next_blame_;
  total_blame_ += next_blame_;
  if (total_blame_ < kLargestBlame) return;
  for (double& blame : blame_) blame /= kLargestBlame;
  total_blame_ /= kLargestBlame;
  next_blame_ /= kLargestBlame;
}

ConflictAnalysis::PastBound ConflictAnalysis::bound_before(BoundChange side, int step) const {
  PastBound bound{(side.is_upper ? domain_.upper() : domain_.lower())[side.column],
                  domain_.latest_step(side.side())};
  while (bound.step >= step) {
    const Domain::Step& later = domain_.trail()[bound.step];
    bound = {later.previous, later.earlier};
  }
  return bound;
}

void ConflictAnalysis::accuse(int step) {
  if (step < root_ || std::exchange(is_accused_[step], 1) != 0) return;
  accused_.push_back(step);
  std::ranges::push_heap(accused_);
  work_ += 20;
}

// An implied bound of an integer rules out the next value, and the row may do so with room to
// spare. That room excuses the steps that matter least.
double ConflictAnalysis::accuse_for_row(SparseView entries, double limit, int end) {
  const BoundChange implied =
      end < domain_.mark() ? domain_.trail()[end].change : BoundChange{.column = -1};
  double excess = -limit;
  double magnitude = std::abs(limit);
  suspects_.clear();
  for (const auto [j, a] : entries) {
    double value = implied.value;
    if (j != implied.column) {
      const PastBound bound = bound_before({j, a < 0}, end);
      value = bound.value;
      if (bound.step >= root_)
        suspects_.push_back({bound.step, a * (value - bound_before({j, a < 0}, root_).value)});
    } else if (domain_.is_integer(j)) {
      value += std::copysign(1 - tolerance::kIntegrality, a);
    }
    excess += a * value;
    magnitude += std::abs(a * value);
  }
  excess -= Domain::violation_margin(limit, magnitude);
  work_ += 8 * std::ssize(entries) + 30 * std::ssize(suspects_);

  std::erase_if(suspects_, [&](const Suspect& s) { return is_accused_[s.step] != 0; });
  std::ranges::sort(suspects_, {}, [](const Suspect& s) { return std::pair(s.effect, -s.step); });
  for (const auto [step, effect] : suspects_) {
    if (effect < excess) {
      excess -= effect;
    } else {
      accuse(step);
    }
  }
  return excess;
}

void ConflictAnalysis::accuse_for(Reason reason, int end) {
  if (reason.kind == Reason::Kind::Row) {
    accuse_for_row(rows_.entries(reason.index), rows_.limit(reason.index), end);
    return;
  }
  for (const BoundChange bound : nogoods_.use(reason.index)) {
    if (end == domain_.mark() || bound.opposite() != domain_.trail()[end].change)
      accuse(bound_before(bound, end).step);
  }
}

// A step without a reason is a decision, or as good as one.
bool ConflictAnalysis::resolve() {
  const std::span<const Domain::Step> trail = domain_.trail();
  int decision = accused_.empty() ? 0 : accused_.front();
  while (decision > root_ && (trail[decision].reason.kind != Reason::Kind::None ||
                              !domain_.is_integer(trail[decision].change.column)))
    --decision;
  learned_.clear();
  involved_.clear();
  next_blame_ *= kBlameGrowth;
  while (!accused_.empty()) {
    std::ranges::pop_heap(accused_);
    const int step = accused_.back();
    accused_.pop_back();
    const auto& [change, previous, earlier, reason] = trail[step];
    const bool is_integer = domain_.is_integer(change.column);
    const bool has_reason = reason.kind != Reason::Kind::None;
    const bool is_last_of_level = accused_.empty() || accused_.front() < decision;
    if (is_integer) {
      add_blame(change.side());
      involved_.push_back(change.column);
    }
    if (has_reason && !(is_integer && is_last_of_level)) {
      accuse_for(reason, step);
    } else if (!is_integer || (learned_.size() == longest_ && !is_any_length_)) {
      return false;
    } else if (domain_.latest_step(change.side()) == step ||
               std::ranges::count(learned_, change.side(), &BoundChange::side) == 0) {
      learned_.push_back(change);  // An earlier step on the same side follows from this one.
    }
  }
  if (learned_.empty()) return false;
  nogoods_.add(learned_);
  return true;
}

bool ConflictAnalysis::learn_from_failure() {
  if (domain_.failure().kind == Reason::Kind::None) return false;
  accused_.clear();
  is_accused_.assign(domain_.mark(), 0);
  accuse_for(domain_.failure(), domain_.mark());
  return resolve();
}

bool ConflictAnalysis::learn_from(SparseView entries, double limit) {
  accused_.clear();
  is_accused_.assign(domain_.mark(), 0);
  return accuse_for_row(entries, limit, domain_.mark()) > 0 && resolve();
}

}  // namespace loxia
