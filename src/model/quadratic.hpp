#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "loxia/model.hpp"

namespace loxia {

/// A linear form whose square is one summand of a convex quadratic.
using Square = std::vector<Term>;

/// What was added to make a quadratic convex that rounding of its entries had left indefinite.
struct ConvexityRepair {
  /// The amount added to the coefficient of each variable's square.
  std::vector<Term> added;
  /// The largest amount as a share of its coefficient, and a variable that has it.
  double share = 0;
  int variable = -1;

  bool empty() const { return added.empty(); }
  /// The warning for the user. `subject` is the objective or a row, and `name` that of `variable`.
  std::string warning(std::string_view subject, std::string_view name) const;
};

struct SumOfSquares {
  /// One group per connected set of variables. A variable on its own is a group of one square.
  std::vector<std::vector<Square>> groups;
  /// The squares sum to the quadratic plus this.
  ConvexityRepair repair;
  /// If the quadratic is not convex, a variable along which that shows; `groups` is then empty.
  std::optional<int> nonconvex_variable;
};

/// Writes sign * (sum of terms) as a sum of squares, by a sparse Cholesky factorization.
SumOfSquares sum_of_squares(std::span<const QuadraticTerm> terms, double sign);

/// Whether x^2 = x at each value of the variable. What a repair adds to its square can then be
/// taken off its linear term, and the function keeps its value at every feasible point.
inline bool equals_its_square(const Variable& x) {
  return x.integer && x.lower >= 0 && x.upper <= 1;
}

}  // namespace loxia
