#pragma once

#include <vector>

#include "conic/program/program.hpp"

namespace loxia::conic {

/// Scales a program so that its rows, columns, right side and cost are of order one. The rows of a
/// cone share one factor.
class Equilibration {
 public:
  /// The constant of the cost stays as it is.
  void scale(const ConicProgram& program, ConicProgram& scaled);

  /// The scaled matrix is diag(row) A diag(column).
  std::span<const double> row() const { return row_; }
  std::span<const double> column() const { return column_; }
  /// The scaled right side is rhs_factor diag(row) b, and the scaled cost cost_factor diag(column)
  /// c.
  double rhs_factor() const { return rhs_factor_; }
  double cost_factor() const { return cost_factor_; }

 private:
  void balance(const ConicProgram& program);
  void normalize_rows(const ConicProgram& program);
  void measure(const ConicProgram& program);

  std::vector<double> row_;
  std::vector<double> column_;
  double rhs_factor_ = 1;
  double cost_factor_ = 1;
  std::vector<double> row_norm_;
  std::vector<double> column_norm_;
};

}  // namespace loxia::conic
