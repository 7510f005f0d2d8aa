#pragma once

#include <cstdint>

namespace loxia {

/// Decides at which nodes below the root the MILP separators run. They get a share of the search's
/// work, which is large only if cuts closed much of the root's gap and still close some at nodes.
/// `now` is the counted work of the whole solve; `cutoff` may be infinite.
class CutSchedule {
 public:
  /// Starts the account, with the root's objective before and after its cuts.
  void start(std::int64_t now, double before, double after);
  /// Adapts a copy of the schedule to another thread, whose work count is `now`. Its credit starts
  /// at zero.
  void reopen(std::int64_t now);

  bool is_due(std::int64_t now, double cutoff);
  /// Records a round, with its re-solve, that began when `is_due` was last asked. Returns whether
  /// it gained enough for its cuts to be kept for other nodes.
  bool record(std::int64_t now, double cutoff, double before, double after);

 private:
  std::int64_t last_ = -1;
  double root_before_ = 0;
  double root_after_ = 0;
  double credit_ = 0;
  double closed_sum_ = 0;
  double rounds_ = 0;  ///< Like the sum, with older rounds counting less.
};

}  // namespace loxia
