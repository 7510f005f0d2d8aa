#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "tree/propagation/domain.hpp"
#include "tree/propagation/nogoods.hpp"
#include "tree/propagation/row_propagator.hpp"

namespace loxia {

/// Finds out which of the steps on a trail are to blame for a contradiction, and keeps them as a
/// nogood. It starts from the steps that the violated constraint needs, and replaces the latest by
/// its own reasons, until all are on integers and only one comes after the last decision.
class ConflictAnalysis {
 public:
  ConflictAnalysis(const Domain& domain, const RowPropagator& rows, Nogoods& nogoods);

  /// The steps before this mark hold in the whole tree.
  void set_root(int mark) { root_ = mark; }

  /// Each returns whether it has added a nogood. The first is for an empty domain, and the second
  /// for a valid row entries'x <= limit that the domain may violate.
  bool learn_from_failure();
  bool learn_from(SparseView entries, double limit);

  /// Nogoods are kept only if they are short, unless this is set.
  void allow_any_length(bool allowed) { is_any_length_ = allowed; }
  /// The integer columns that the last analysis met, the latest on the trail first.
  std::span<const int> involved() const { return involved_; }

  /// How much a bound has lately been to blame, where the mean over all bounds of integers is one.
  double blame(int side) const;
  std::int64_t take_work();

 private:
  /// A bound as it was before some step.
  struct PastBound {
    double value = 0;
    int step = -1;  ///< That set it.
  };
  struct Suspect {
    int step = 0;
    double effect = 0;  ///< On the row's least activity.
  };

  PastBound bound_before(BoundChange side, int step) const;
  void accuse(int step);
  /// Accuses the steps before `end` by which a row is violated, or implies the bound of step `end`.
  /// Returns by how much they do so.
  double accuse_for_row(SparseView entries, double limit, int end);
  void accuse_for(Reason reason, int end);
  bool resolve();
  void add_blame(int side);

  const Domain& domain_;
  const RowPropagator& rows_;
  Nogoods& nogoods_;
  int root_ = 0;
  std::size_t longest_;
  bool is_any_length_ = false;
  std::vector<int> involved_;

  std::vector<int> accused_;  ///< A heap of steps, with the latest on top.
  std::vector<char> is_accused_;
  std::vector<Suspect> suspects_;
  std::vector<BoundChange> learned_;
  std::vector<double> blame_;
  double total_blame_ = 0;
  double next_blame_ = 1;
  std::int64_t work_ = 0;
};

}  // namespace loxia
