#pragma once

#include "support/technique_context.hpp"
#include "tree/propagation/cone_propagator.hpp"
#include "tree/propagation/domain.hpp"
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

 private:
  void propagate_cones();

  std::int64_t& work_;
  bool enabled_;
  Statistic& row_counter_;
  Statistic& cone_counter_;
  Domain domain_;
  ConePropagator cones_;
  RowPropagator rows_;
  /// Cones are visited only while that keeps moving integers: each success buys more work.
  std::int64_t cone_credit_;
};

}  // namespace loxia
