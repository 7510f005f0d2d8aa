#pragma once

#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "conic/program/program.hpp"
#include "conic/reformulate/repeated_rows.hpp"

namespace loxia::conic {

/// One round of eliminating columns through equations, where that makes the Newton equations
/// cheaper. No chosen equation holds another one's column, so they all apply at once. The rows that
/// are left keep their slacks and multipliers, and so their residuals. Those that come to repeat
/// another are dropped.
class Substitution {
 public:
  /// A leaf is a column that has only bounds and one equation, and either is a slack of large cones
  /// or has one other column in that equation. Any other substitution couples columns anew, and
  /// differently for each box, so the factor would need a structure of its own.
  enum class Scope { Leaves, All };

  /// False if nothing pays; otherwise `program` must stay as it is until the last `restore`.
  bool apply(const ConicProgram& program, Scope scope);
  /// The cones that lost their slacks in the last `apply`, by the keys of their first rows.
  std::span<const int> chosen_cones() const { return chosen_cones_; }
  /// From now on, under `Leaves`, just these cones lose their slacks. The keys are sorted.
  void prescribe_cones(std::vector<int> keys) { prescribed_cones_ = std::move(keys); }
  const ConicProgram& result() const { return result_; }
  /// Cuts a pair of the program down to one of the result.
  void transfer(ConicSolution& pair) const;
  /// Extends a solution or ray of the result to the program.
  void restore(ConicSolution& solution);

 private:
  struct ColumnUse {
    int entries = 0;
    int equations = 0;
    int equation = -1;  ///< The last one.
    int inequalities = 0;
    int bounds = 0;  ///< Among those.
    bool in_small_cone = false;
    bool in_large_cone = false;
    bool blocked = false;  ///< It is in a chosen equation.
    int pivot_row = -1;
    double pivot = 0;
    int index = -1;  ///< In the result.
  };

  struct DroppedRow {
    int row = 0;
    RepeatedRows::Repeat repeat;  ///< Of a row of the result.
  };

  void count_uses();
  bool is_available(int row) const;
  void choose(int row, const Entry& pivot);
  void choose_without_fill(int row, Scope scope);
  void choose_for_cone(int first, int size, Scope scope);
  void build();
  void build_cost();
  void build_row(int row);
  void restore_rows(ConicSolution& solution, double rhs_weight) const;
  double sum(int column) const;
  double expand(int column, double value);

  const ConicProgram* program_ = nullptr;
  ConicProgram result_;
  std::vector<ColumnUse> uses_;
  std::vector<int> pivot_column_;  ///< Per equation; -1 if it stays.
  int pivot_count_ = 0;
  std::vector<int> source_rows_;  ///< The program's row for each of the result's.
  std::vector<DroppedRow> dropped_;
  RepeatedRows repeated_;
  std::vector<int> chosen_cones_;
  std::optional<std::vector<int>> prescribed_cones_;

  std::vector<std::pair<int, Entry>> pivots_;
  ColumnSet cone_columns_;
  ColumnSet columns_;
  std::vector<double> sums_;
  std::vector<double> magnitudes_;
  std::vector<double> buffer_;
};

}  // namespace loxia::conic
