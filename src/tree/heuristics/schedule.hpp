#pragma once

#include <memory>
#include <vector>

#include "support/technique_context.hpp"
#include "tree/heuristics/heuristic.hpp"

namespace loxia {

/// Decides which heuristics run at a node. Each may spend a share of the search's work, which grows
/// with its successes and shrinks with its failures.
class HeuristicSchedule {
 public:
  explicit HeuristicSchedule(const TechniqueContext& solve);

  /// Runs those that are due, and leaves the domain and the relaxation as it found them. `bound` is
  /// the node's: once it is cut off, there is nothing to look for.
  void run(HeuristicContext& context, double bound);
  /// The same at the first LP of a large problem, where a dive does not wait for its delay.
  void run_before_cuts(HeuristicContext& context, double bound);
  /// Calls end when the counted work reaches this, and none starts shortly before.
  void set_deadline(std::int64_t work) { deadline_ = work; }

  /// One plain rounding, outside the schedule.
  void round_once(HeuristicContext& context);

 private:
  struct Slot {
    std::unique_ptr<Heuristic> heuristic;
    Statistic& counter;
    HeuristicShare share;
    std::int64_t work = 0;
    int calls = 0;
    int successes = 0;
  };

  double allowance(const Slot& slot, bool has_incumbent) const;

  TechniqueContext solve_;
  std::int64_t start_work_;
  std::int64_t root_work_ = 0;
  std::int64_t own_work_ = 0;
  std::int64_t deadline_ = Options::kUnlimited;
  bool is_before_cuts_ = false;
  std::vector<Slot> slots_;
};

}  // namespace loxia
