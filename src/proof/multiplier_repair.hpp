#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "linalg/sparse_rows.hpp"
#include "proof/residual.hpp"

namespace loxia {

/// A proof charges each column's residual at a bound, so even a tiny residual ruins it where that
/// bound is infinite or far. This changes the multipliers a little, so that the residuals of such
/// columns, the open ones, cancel.
///
/// It rescales groups of multipliers that stay valid under any positive factor: a row's multiplier,
/// or all those of a cone. A group with just one open column can cancel that column's residual
/// without disturbing another, so a chain of epigraphs is solved like a triangular system. The
/// columns that are left, the core, are solved for together.
///
/// Nothing rests on this being right: the caller checks the new multipliers from the start.
class MultiplierRepair {
 public:
  struct Columns {
    std::span<const double> cost;  ///< Empty for a ray.
    std::span<const Residual> residuals;
    std::span<const Interval> ranges;  ///< Of all points that the proof is about.
    std::span<const double> x;         ///< Where the proof should be tight; empty for a ray.
    double allowed_loss = 0;           ///< What one column may cost the proof.
  };

  /// False if no column needs a repair. `columns` must stay as it is until `solve`.
  bool start(const Columns& columns);
  /// Adds `scale` times a line to the group under construction.
  void add(SparseView line, double scale);
  /// Completes the group. Its multipliers are `weight` times the scales, and a weight keeps its
  /// sign unless the group `is_equation`.
  void end_group(double weight, bool is_equation);
  /// The new weights of the groups, in their order. With `for_core` the core is solved as one
  /// system, which can cost as much as a hundred checks. Without it, its columns are cancelled one
  /// by one.
  std::span<const double> solve(bool for_core);

  /// Counted work since `start`.
  std::int64_t work() const { return work_; }

 private:
  struct Group {
    int begin = 0;  ///< Its part of `cells_`.
    int end = 0;
    bool is_equation = false;
    int open = 0;  ///< Its columns that have no group of their own yet.
  };
  /// What one group, at weight one, takes from the cost of one open column.
  struct Cell {
    int group = 0;
    int column = 0;
    double value = 0;
    double size = 0;
    int next = -1;  ///< In the column.
  };
  /// An open column, and the cell of the group that is to cancel its residual.
  struct Pivot {
    int column = 0;
    int cell = -1;  ///< -1 if every group of the column holds other open columns.
    bool is_in_core = false;
  };
  struct CoreColumn {
    int column = 0;
    double scale = 1;
    double left = 0;  ///< Of its residual, times the scale.
  };

  double cost(int column) const { return columns_.cost.empty() ? 0 : columns_.cost[column]; }
  double at(int column) const { return columns_.x.empty() ? 0 : columns_.x[column]; }
  bool is_costly(int column, Residual residual) const;
  Residual residual(int column) const;
  double leverage(const Cell& cell, double column_size) const;
  void drop_groups(int column);
  void drop_noise();
  void choose_pivots();
  bool cancel(Pivot pivot, bool may_drop);
  bool extend_core();
  void set_units();
  void cancel_core();

  Columns columns_;
  double largest_size_ = 0;
  std::vector<int> open_;  ///< The columns that a small residual of some sign would be costly on.
  std::vector<char> is_open_;
  std::vector<int> first_cell_;
  std::vector<Cell> cells_;
  std::vector<Group> groups_;
  std::vector<double> weights_;
  std::vector<Pivot> pivots_;  ///< The last is used first.
  std::vector<int> queue_;
  std::vector<CoreColumn> core_;
  std::vector<double> units_;  ///< These three are for each group.
  std::vector<double> direction_;
  std::vector<double> changes_;
  std::int64_t work_ = 0;
};

}  // namespace loxia
