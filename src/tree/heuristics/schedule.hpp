#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "tree/heuristics/heuristic.hpp"

namespace loxia {

/// Decides which heuristics run at a node. Each may spend a share of the search's work, which grows
/// with its successes and shrinks with its failures.
class HeuristicSchedule {
 public:
  explicit HeuristicSchedule(const Environment& environment);

  /// Runs those that are due, and leaves the domain and the relaxation as it found them. `bound` is
  /// the node's: once it is cut off, there is nothing to look for.
  void run(HeuristicContext& context, double bound);
  /// Calls end when the counted work reaches this, and none starts shortly before.
  void set_deadline(std::int64_t work) { deadline_ = work; }

  // One plain rounding, and one call of `Partitioning`, outside the schedule.
  void round_once(HeuristicContext& context);
  void partition_once(HeuristicContext& context);

 private:
  struct Slot {
    std::unique_ptr<Heuristic> heuristic;
    Statistic& counter;
    double share = 0;
    /// Given an incumbent, it waits for the search to do this many times the root's work: most
    /// small trees end before they would repay it.
    double delay = 0;
    std::int64_t work = 0;
    int calls = 0;
    int successes = 0;
  };

  void run_once(std::string_view name, HeuristicContext& context,
                const std::function<void()>& heuristic);
  double allowance(const Slot& slot, bool has_incumbent) const;

  const Environment& environment_;
  std::int64_t start_work_;
  std::int64_t root_work_ = 0;
  std::int64_t own_work_ = 0;
  std::int64_t deadline_ = Options::kUnlimited;
  std::vector<Slot> slots_;
  Heuristic* partitioning_ = nullptr;  ///< In its slot, unless it is switched off.
};

}  // namespace loxia
