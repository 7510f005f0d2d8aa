#pragma once

#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "context/known_point.hpp"
#include "oa/cut_pool.hpp"
#include "support/technique_context.hpp"
#include "tree/lp/outer_lp.hpp"

namespace loxia {

/// Where a new cut goes.
enum class Keeping {
  Lp,       ///< It ages out of the LP, as it is cheap to find again.
  Pool,     ///< It waits in the pool until it is violated.
  Both,     ///< Into the LP and the pool; into neither if the pool has an equal cut.
  OnTrial,  ///< In the LP, until `end_trial` decides about the pool.
};

/// Every new cut passes through here, on its way to the tree's LP, the cut pool and other threads.
class CutKeeper {
 public:
  /// Each new cut is checked against `known_point`, if there is one. It is in the LP's columns.
  CutKeeper(OuterLp& lp, const TechniqueContext& solve, std::optional<KnownPoint> known_point);

  /// Empties `cuts`, and returns whether the LP has grown. `source` is for `LostPoint`.
  bool add(std::vector<Cut>& cuts, Keeping keeping, std::string_view source);
  void end_trial(bool to_pool);

  /// Brings the pooled cuts that x violates most into the LP. False if there are none.
  bool add_violated(std::span<const double> x);

  std::vector<Cut> pooled() const { return pool_.cuts(); }
  /// The latest of the cuts made for the pool since the last call.
  std::vector<Cut> take_good_cuts();
  /// Pools another thread's cuts.
  void adopt(std::span<const Cut> cuts);

 private:
  void note_pooled(CutRef cut);

  OuterLp& lp_;
  std::int64_t& work_;
  Statistic& pool_counter_;
  std::optional<KnownPoint> known_point_;
  CutPool pool_;
  std::vector<CutRef> on_trial_;
  std::vector<CutRef> violated_;
  std::vector<CutRef> recent_;  ///< Made for the pool lately, if there are threads to share with.
  bool shares_cuts_ = false;
};

}  // namespace loxia
