#include "tree/separators/cut_schedule.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace loxia {
namespace {

// Cuts get work in proportion to what they achieve. Their share is the smaller of `kWorkPerRootGap`
// times the share of the gap that they closed at the root, and `kWorkPerNodeGap` times the share
// that a recent round closes at a node.
constexpr double kWorkPerRootGap = 2;
constexpr double kWorkPerNodeGap = 4;
constexpr double kLeastCutWorkShare = 0.003;
constexpr double kMostCutWorkShare = 0.2;
// Before the first round, it is as if one had closed this much.
constexpr double kAssumedClosedGap = 0.05;
constexpr double kRoundMemory = 0.97;
constexpr double kLeastUsefulClosedGap = 0.002;

// Without an incumbent, the size of the objective stands in for the gap.
double closed_share(double cutoff, double before, double after) {
  const double gain = after - before;
  const double gap = std::isinf(cutoff) ? std::abs(before) : cutoff - before;
  if (!(gain > 0)) return 0;
  return gain >= gap ? 1 : gain / gap;
}

}  // namespace

void CutSchedule::start(std::int64_t now, double before, double after) {
  last_ = now;
  root_before_ = before;
  root_after_ = after;
  closed_sum_ = kAssumedClosedGap;
  rounds_ = 1;
}

void CutSchedule::reopen(std::int64_t now) {
  if (last_ >= 0) last_ = now;
  credit_ = 0;
}

bool CutSchedule::is_due(std::int64_t now, double cutoff) {
  if (last_ < 0) return false;
  const double at_root = closed_share(cutoff, root_before_, root_after_);
  const double at_nodes = closed_sum_ / rounds_;
  const double share = std::clamp(std::min(kWorkPerRootGap * at_root, kWorkPerNodeGap * at_nodes),
                                  kLeastCutWorkShare, kMostCutWorkShare);
  credit_ += share * static_cast<double>(now - std::exchange(last_, now));
  return credit_ > 0;
}

bool CutSchedule::record(std::int64_t now, double cutoff, double before, double after) {
  const double closed = closed_share(cutoff, before, after);
  credit_ -= static_cast<double>(now - std::exchange(last_, now));
  closed_sum_ = kRoundMemory * closed_sum_ + closed;
  rounds_ = kRoundMemory * rounds_ + 1;
  return closed >= kLeastUsefulClosedGap;
}

}  // namespace loxia
