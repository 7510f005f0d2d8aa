#include "tree/lp/cut_keeper.hpp"

#include <algorithm>
#include <utility>

namespace loxia {
namespace {

constexpr int kMostPoolCutsPerRound = 500;
constexpr std::size_t kMostSharedCuts = 300;
constexpr double kPoolTolerance = 1e-6;

}  // namespace

CutKeeper::CutKeeper(OuterLp& lp, const TechniqueContext& solve,
                     std::optional<KnownPoint> known_point)
    : lp_(lp),
      work_(solve.work),
      pool_counter_(solve.statistics.counter("separator", "pool")),
      known_point_(std::move(known_point)) {}

void CutKeeper::note_pooled(CutRef cut) {
  if (shares_cuts_) recent_.push_back(std::move(cut));
}

bool CutKeeper::add(std::vector<Cut>& cuts, Keeping keeping, std::string_view source) {
  // Cuts rest on the global bounds, which an incumbent may have moved past the point.
  if (known_point_ && known_point_->lies_within(lp_.global_lower(), lp_.global_upper())) {
    for (const Cut& cut : cuts) known_point_->require_cut(cut.entries, cut.lower, source);
  }
  const int rows = lp_.row_count();
  const bool to_pool = keeping == Keeping::Pool || keeping == Keeping::Both;
  for (Cut& cut : cuts) {
    CutRef shared =
        to_pool ? pool_.add(std::move(cut)) : std::make_shared<SharedCut>(std::move(cut));
    if (!shared || keeping == Keeping::Pool) continue;
    lp_.add_cut(shared);
    if (keeping == Keeping::OnTrial) {
      on_trial_.push_back(std::move(shared));
    } else if (to_pool) {
      note_pooled(std::move(shared));
    }
  }
  cuts.clear();
  return lp_.row_count() > rows;
}

void CutKeeper::end_trial(bool to_pool) {
  for (CutRef& cut : on_trial_) {
    if (to_pool && pool_.adopt(cut)) note_pooled(std::move(cut));
  }
  on_trial_.clear();
}

bool CutKeeper::add_violated(std::span<const double> x) {
  if (pool_.size() == 0) return false;
  const Timed timed(pool_counter_);
  violated_.clear();
  work_ += pool_.separate(x, kPoolTolerance, kMostPoolCutsPerRound, violated_);
  pool_counter_.successes += std::ssize(violated_);
  for (const CutRef& cut : violated_) lp_.add_cut(cut);
  return !violated_.empty();
}

std::vector<Cut> CutKeeper::take_good_cuts() {
  shares_cuts_ = true;
  std::vector<Cut> good;
  for (const CutRef& cut : std::span(recent_).last(std::min(recent_.size(), kMostSharedCuts)))
    good.push_back(*cut);
  recent_.clear();
  return good;
}

void CutKeeper::adopt(std::span<const Cut> cuts) {
  for (const Cut& cut : cuts) pool_.add(cut);
}

}  // namespace loxia
