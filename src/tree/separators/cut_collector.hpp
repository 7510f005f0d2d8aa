#pragma once

#include <cstdint>
#include <vector>

#include "oa/cut.hpp"
#include "support/stop.hpp"
#include "tree/separators/mixed_knapsack.hpp"

namespace loxia {

/// Takes valid inequalities from the separators, and keeps those that make sound, sparse cuts for
/// the LP solution. It also holds their account of work.
class CutCollector {
 public:
  /// Cuts with more entries than `longest` are relaxed to that many.
  CutCollector(const LpPoint& point, int longest, const Stop& stop)
      : point_(point), stop_(stop), longest_(longest), sum_(point) {}

  const LpPoint& point() const { return point_; }
  int longest() const { return longest_; }

  /// Each returns whether the cut was kept. The first is entries'x <= limit, over columns.
  bool add(SparseView entries, double limit);
  bool add(const MixedKnapsack& cut);
  /// Normalized, with sorted entries.
  std::vector<Cut>& cuts() { return cuts_; }

  void charge(std::int64_t work) {
    work_ += work;
    if (work_ >= next_poll_) poll();
  }
  std::int64_t work() const { return work_; }
  /// Separators end once this much more work is spent, or the stop is reached.
  void allow(std::int64_t work) { work_limit_ = work_ + work; }
  std::int64_t work_left() const { return work_limit_ - work_; }
  bool exhausted() const { return work_left() <= 0 || stopped_; }
  /// Whether to give up even a cut that has been begun.
  bool overdrawn() const { return work_left() <= -kLargestOverdraft || stopped_; }

 private:
  static constexpr std::int64_t kLargestOverdraft = 5'000'000;

  void poll();
  bool finish(double limit);
  /// The bound at which the term is largest.
  double best_bound(const Entry& entry) const;
  /// Moves the term to the right-hand side through that bound; the caller removes the entry.
  void relax_entry(const Entry& entry);
  void drop_small_entries();
  void shorten();
  void tighten_coefficients();

  const LpPoint& point_;
  const Stop& stop_;
  int longest_;
  RowSum sum_;
  Cut cut_;
  std::vector<Cut> cuts_;
  std::int64_t work_ = 0;
  std::int64_t next_poll_ = 0;
  bool stopped_ = false;
  std::int64_t work_limit_ = Options::kUnlimited;
};

}  // namespace loxia
