#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "presolve/workspace.hpp"
#include "support/stop.hpp"

namespace loxia::reduction {

/// Derives the bounds that rows and cones imply, in a box of its own: the workspace keeps only the
/// bounds that are part of the problem. While this is in use, no line, column or cone may be added,
/// and a changed row must be `refresh`ed.
class Propagator {
 public:
  struct Change {
    int column = 0;
    Interval before;
  };

  /// Propagates everything once. After the stop, nothing more is derived.
  Propagator(const Workspace& workspace, const Stop& stop);

  /// False if the problem is proved infeasible.
  bool feasible() const { return feasible_; }
  Interval bounds(int j) const { return bounds_[j]; }
  const Activity& activity(int i) const { return activities_[i]; }
  /// The range of a line, with its constant, rounded outwards.
  Interval range(int i) const {
    const Line& line = workspace_.line(i);
    return activities_[i].outer_range(line.constant, line.noise);
  }

  /// The nonzeros visited so far.
  std::int64_t work() const { return work_; }

  /// Narrows a column for good, and propagates. Not while an assumption holds.
  void narrow(int j, Interval bounds);
  /// Fixes a column until `retract`, and propagates. Returns false if that is infeasible.
  bool assume(int j, double value);
  /// What the assumption has changed, in order. A column may occur more than once.
  std::span<const Change> changes() const { return trail_; }
  void retract();

  /// Takes note of a changed row. Not while an assumption holds.
  void refresh(int i);

 private:
  bool run(std::int64_t allowance);
  bool must_stop();
  void settle(std::int64_t allowance);
  void enqueue(int i);
  bool propagate_row(int i);
  bool propagate_cone(int c);
  void propagate_sides(int i, Interval sides, double noise);
  void offer(int j, Interval implied);
  void change(int j, Interval bounds);

  const Workspace& workspace_;
  const Stop& stop_;
  std::vector<Interval> bounds_;
  std::vector<Activity> activities_;
  /// For each line, at least the most that one of its terms can move.
  std::vector<double> swing_;
  std::vector<Change> trail_;
  /// How often each column is on the trail.
  std::vector<int> change_count_;
  /// Rows, and cones by their first member.
  std::vector<int> queue_;
  std::vector<char> queued_;
  std::vector<Interval> ranges_;
  std::vector<Interval> narrowed_;
  std::int64_t work_ = 0;
  std::int64_t next_poll_ = 0;
  bool stopped_ = false;
  bool feasible_ = true;
};

/// Passes on to the workspace what is worth keeping: infeasibility, the bounds of integer columns
/// and fixings. Returns the number of columns changed.
int adopt_bounds(Workspace& workspace, const Propagator& implied);

/// The bounds that `sides`, which are off by up to `noise`, put on a column of a line with these
/// other terms. They are rounded outwards by the round-off of all of that, and to whole numbers for
/// an integer column.
Interval implied_bounds(Interval sides, double noise, const Activity& others, double coefficient,
                        bool integer);

}  // namespace loxia::reduction
