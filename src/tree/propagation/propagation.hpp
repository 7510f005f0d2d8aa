#pragma once

#include "support/technique_context.hpp"
#include "tree/propagation/cone_propagator.hpp"
#include "tree/propagation/conflict_analysis.hpp"
#include "tree/propagation/domain.hpp"
#include "tree/propagation/dual_proof.hpp"
#include "tree/propagation/row_propagator.hpp"

namespace loxia {

/// A domain together with the propagators that follow it. Tighten the domain freely, then call
/// `propagate`; go back only through `backtrack`.
class Propagation {
 public:
  /// Starts with a thorough pass, after which the domain may be empty.
  Propagation(const Problem& problem, const TechniqueContext& solve);

  Domain& domain() { return domain_; }
  const Domain& domain() const { return domain_; }

  /// False if the domain is empty.
  bool propagate();
  /// Tightens and propagates.
  bool apply(BoundChange change);
  void backtrack(int mark);
  /// From now on, only points of at most this objective are of interest.
  void limit_objective(double limit) { rows_.limit_objective(limit); }

  /// Makes the present domain that of the whole tree. No later backtrack may go below it.
  void set_root();
  int root_mark() const { return root_mark_; }

  /// Learns a nogood, if a proof shows that the domain has no point of objective up to `limit`.
  /// `propagate` does so by itself when it fails.
  void learn_from(const DualProof& proof, double limit);
  /// The nogood that the last failure or proof gave; empty if none. Valid until a backtrack.
  std::span<const BoundChange> lesson() {
    return has_lesson_ ? nogoods_.newest() : std::span<const BoundChange>();
  }
  /// The integer columns that took part in that failure.
  std::span<const int> involved() const { return analysis_.involved(); }
  /// Learning has a share of the work, and nogoods a longest length, but not while this is set: the
  /// caller then pays for it.
  void learn_freely(bool freely) {
    learns_freely_ = freely;
    analysis_.allow_any_length(freely);
  }
  /// How much a bound has lately led to dead ends, where the mean over the integers' is one.
  double blame(BoundChange bound) const { return analysis_.blame(bound.side()); }

 private:
  void propagate_linearly();
  bool may_learn() const;
  void count_learning(std::int64_t work);
  void count_lesson(bool has_lesson);
  void propagate_cones();

  std::int64_t& work_;
  bool enabled_;
  Statistic& row_counter_;
  Statistic& cone_counter_;
  Statistic* nogood_counter_ = nullptr;  ///< Null if none are learned.
  Domain domain_;
  ConePropagator cones_;
  RowPropagator rows_;
  Nogoods nogoods_;
  ConflictAnalysis analysis_;
  int root_mark_ = 0;
  std::int64_t start_work_;
  std::int64_t learning_work_ = 0;
  bool learns_freely_ = false;
  bool has_lesson_ = false;
  /// Cones are visited only while that keeps moving integers: each success buys more work.
  std::int64_t cone_credit_;
};

}  // namespace loxia
