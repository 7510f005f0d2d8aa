#pragma once

#include <span>
#include <vector>

#include "tree/separators/mixed_knapsack.hpp"

namespace loxia {

/// The superadditive lifting function of Marchand and Wolsey for sum a_j y_j <= b + s, with y
/// binary and s >= 0, and a cover C whose weights pass b by the excess e:
///
///   sum_C min(a_j, e) (y_j - 1) + sum_rest lift(a_j) y_j <= s - e.
class CoverLifting {
 public:
  CoverLifting(std::vector<double> cover_weights, double excess);

  /// False if the inequality is no stronger than the knapsack, or the excess is lost in round-off.
  bool is_useful() const { return !sums_.empty(); }
  double operator()(double weight) const;

 private:
  double excess_;
  std::vector<double> sums_;  ///< Partial sums of the weights above the excess, heaviest first.
};

/// Makes the integer terms binaries with positive coefficients; general integers count as
/// continuous. False if no binary is left.
bool to_binary_knapsack(MixedKnapsack& knapsack);

/// Replaces a binary knapsack by a lifted mixed cover inequality. False if that is not violated.
bool lift_mixed_cover(MixedKnapsack& knapsack);

}  // namespace loxia
