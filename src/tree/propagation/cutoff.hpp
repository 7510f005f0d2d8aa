#pragma once

#include "context/gap.hpp"
#include "context/incumbent.hpp"
#include "model/problem.hpp"

namespace loxia {

/// Decides which bounds prune, and remembers the least bound of all that was pruned.
class Cutoff {
 public:
  /// With `use_steps`, an objective that takes only evenly spaced values rounds bounds up.
  Cutoff(const Problem& problem, const Incumbent& incumbent, const GapRule& gap, bool use_steps);

  /// A bound of at least this prunes.
  double value() const;
  /// Every point that beats the incumbent has an objective of at most this: the incumbent's value,
  /// or about one step less if the objective moves in steps. Unlike `value`, it gives up no gap, so
  /// what lies above it can be dropped without lowering `lowest_pruned`.
  double strict() const;

  /// Whether a part of the tree with this bound may be dropped. If so, it counts as dropped.
  bool prune(double bound);
  double lowest_pruned() const { return lowest_pruned_; }
  /// The least objective value that is at least `bound`.
  double rounded(double bound) const;

 private:
  const Incumbent& incumbent_;
  GapRule gap_;
  double offset_;
  double step_;
  double lowest_pruned_ = kInfinity;
};

}  // namespace loxia
