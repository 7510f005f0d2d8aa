#pragma once

#include <vector>

#include "conic/program/program.hpp"

namespace loxia::conic {

/// The dual of a program, written as a program. A PSD block whose entries are columns of their own
/// has a Schur complement with one index per entry; in the dual, after substitution, it has one per
/// constraint on those entries.
class Dualization {
 public:
  /// The sum over the PSD blocks of the cubed order of their Schur complements: as the program
  /// stands, and for its dual.
  double primal_cost(const ConicProgram& program);
  double dual_cost(const ConicProgram& program);

  /// `program` must stay as it is until the last `restore`.
  const ConicProgram& apply(const ConicProgram& program);
  /// Turns a pair of the program into one of the dual.
  void transfer(ConicSolution& pair);
  /// Turns a solution or ray of the dual into one of the program.
  void restore(ConicSolution& solution);

 private:
  const ConicProgram* program_ = nullptr;
  ConicProgram dual_;
  /// z is in K* if and only if the values map[i].value * z[map[i].index] are in K. It starts after
  /// the zero rows.
  std::vector<Entry> map_;
  ColumnSet columns_;
  struct DualBlock {
    int first = 0;
    int end = 0;
    int order = 0;      ///< Of its Schur complement.
    int last_row = -1;  ///< That was counted in that.
  };
  std::vector<DualBlock> blocks_;
  std::vector<int> owners_;  ///< For each column, the block with a member that it defines, or -1.
  ConicSolution buffer_;
};

/// What a status of the dual program says about the program, and the reverse.
ConicStatus dual_status(ConicStatus status);

}  // namespace loxia::conic
