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
  /// No better point than the incumbent has a higher objective. What lies above this may be
  /// dropped without a record.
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
