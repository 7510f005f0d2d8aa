#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "tree/lp/outer_lp.hpp"
#include "tree/separators/implications.hpp"

namespace loxia {

/// The LP and its solution, as one round of separation sees them. Its variables are the columns
/// and then the rows: row i is the variable (row i)'x / unit, which is an integer if it can be.
/// All bounds hold in the whole tree. The LP's rows must stay while this lives.
class LpPoint {
 public:
  struct Variable {
    double value = 0;
    double lower = 0;
    double upper = 0;
    bool integer = false;
    bool fractional = false;

    bool is_binary() const { return integer && lower == 0 && upper == 1; }
    /// To the nearer bound.
    double distance() const { return std::max(0.0, std::min(value - lower, upper - value)); }
  };

  LpPoint(const OuterLp& lp, std::span<const double> x, const Implications& implications);

  int column_count() const { return static_cast<int>(x_.size()); }
  int row_count() const { return static_cast<int>(rows_.size()); }
  std::span<const double> x() const { return x_; }
  const Variable& operator[](int variable) const { return variables_[variable]; }

  SparseView row(int row) const { return rows_[row]; }
  double unit(int row) const { return units_[row]; }
  int row_variable(int row) const { return column_count() + row; }
  /// How far the row's activity is from its nearer limit.
  double slack(int row) const { return units_[row] * variables_[row_variable(row)].distance(); }

  /// The column's variable bound that is tightest at x, if one is as tight as its simple bound.
  const VariableBound& variable_bound(int column, bool is_upper) const {
    return variable_bounds_[BoundChange{column, is_upper}.side()];
  }
  /// From a continuous column to its nearest simple or variable bound.
  double bound_distance(int column) const;
  /// By how much rounding one fractional integer can move the column or its variable bound.
  double rounding_reach(int column) const;

  /// What building it took.
  std::int64_t work() const { return work_; }

 private:
  void add_row(SparseView row, Interval limits);
  double integer_unit(SparseView row) const;
  void offer_row_bounds(SparseView row, Interval limits);
  void offer(Implication implication);

  std::span<const double> x_;
  std::vector<Variable> variables_;
  std::vector<SparseView> rows_;
  std::vector<double> units_;
  std::vector<VariableBound> variable_bounds_;
  std::int64_t work_ = 0;
};

}  // namespace loxia
