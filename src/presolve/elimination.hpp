#pragma once

#include <optional>
#include "presolve/workspace.hpp"

// Solving a row for one of its columns, and substituting the result.
namespace loxia::reduction {

/// The order in which to try columns: the shortest bring the least fill.
std::vector<int> shortest_columns_first(const Workspace& workspace);

/// The bounds of a column, less those that one of its lines implies.
Interval unimplied_bounds(const Workspace& workspace, int j);

/// Whether column j can be eliminated through a row that holds at `side`: the pivot is large
/// enough, and an integer column stays integer.
bool is_safe_pivot(const Workspace& workspace, int row, int j, double side);

/// Looks at what an elimination would do to the other lines of its column, and counts the work.
class FillCheck {
 public:
  explicit FillCheck(const Workspace& workspace) : workspace_(workspace) {}

  /// Whether eliminating column j through a row adds no nonzeros, keeps cone members short, and
  /// leaves no coefficient that has lost most of its digits. Members of PSD cones may grow: there
  /// the cost of a solve follows the number of columns.
  bool passes(int row, int j);

  std::int64_t work() const { return work_; }

 private:
  bool check_lines(int row, int j);
  std::optional<int> growth(const Line& equation, int i, double multiple);

  const Workspace& workspace_;
  std::vector<double> equation_;  ///< By column.
  std::int64_t search_work_ = 0;  ///< For finding each column of the equation in one line.
  std::int64_t work_ = 0;
};

/// Removes the row, and column j with it. The bounds `kept` become a row on its definition.
void eliminate(Workspace& workspace, int row, int j, double side, Interval kept);

/// The reverse: the form if it is short enough for a cone member, else a new column that a new
/// equation defines by it.
Form short_member(Workspace& workspace, Form form);

}  // namespace loxia::reduction
