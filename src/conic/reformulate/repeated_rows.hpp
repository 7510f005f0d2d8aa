#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "conic/program/program.hpp"

namespace loxia::conic {

/// Finds, as a program is written row by row, the equations and bounds that say nothing new.
/// Substituting x = y leaves many: whatever was stated for both now stands twice.
class RepeatedRows {
 public:
  /// The slack of a row is `ratio` times that of an earlier row, plus `excess`.
  struct Repeat {
    int earlier = -1;  ///< -1 if the row is empty.
    double ratio = 0;
    double excess = 0;
  };

  void start(int equation_count, int column_count);
  /// Looks at the last row of `program`, which must be linear, and remembers it if it is new.
  std::optional<Repeat> check_last(const ConicProgram& program);

 private:
  struct Slot {
    std::uint32_t hash = 0;
    int row = -1;
  };

  std::optional<Repeat> check_bound(const ConicProgram& program, int row);
  std::optional<Repeat> check_equation(const ConicProgram& program, int row);
  double proportion(SparseView a, SparseView b);

  std::vector<Slot> equations_;  ///< A hash table with linear probing.
  std::vector<int> bounds_;      ///< The tightest row so far, for each column and side.
  std::vector<double> dense_;
};

}  // namespace loxia::conic
