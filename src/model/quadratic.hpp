#pragma once

#include <optional>
#include <span>
#include <vector>

#include "loxia/model.hpp"

namespace loxia {

/// A linear form whose square is one summand of a convex quadratic.
using Square = std::vector<Term>;

struct SumOfSquares {
  /// One group per connected set of variables. A variable on its own is a group of one square.
  std::vector<std::vector<Square>> groups;
  /// If the quadratic is not convex, a variable along which that shows; `groups` is then empty.
  std::optional<int> nonconvex_variable;
};

/// Writes sign * (sum of terms) as a sum of squares, by a sparse Cholesky factorization.
SumOfSquares sum_of_squares(std::span<const QuadraticTerm> terms, double sign);

}  // namespace loxia
