#pragma once

#include <span>
#include <vector>

#include "tree/separators/row_sum.hpp"

namespace loxia {

/// A variable v as its distance y = sign * (v - bound - slope * x[binary]) >= 0 from a bound.
struct KnapsackTerm {
  double coefficient = 0;
  double value = 0;  ///< Of y in the LP solution.
  double range = 0;  ///< y is at most this.
  int variable = 0;
  int binary = -1;
  double sign = 1;
  double bound = 0;
  double slope = 0;
};

/// The sum of coefficient * y over all terms is at most `limit`. Rounding turns it into a cut of
/// the same form, in place.
struct MixedKnapsack {
  std::vector<KnapsackTerm> integers;
  /// Only those with negative coefficients: the others are relaxed away.
  std::vector<KnapsackTerm> continuous;
  double limit = 0;

  /// Measures an integer term of finite range from its other bound.
  void complement(KnapsackTerm& term);
  double violation() const;
};

/// Which bound a continuous variable is measured from.
struct BoundChoice {
  bool is_upper = false;
  bool is_variable = false;
};

/// The bound nearest to the LP solution; in a tie, one that lets the term be relaxed away.
BoundChoice nearest_bound(const LpPoint& point, int variable, double coefficient);

/// Turns one side of an identity into a mixed knapsack by substituting bounds.
class BoundSubstitution {
 public:
  explicit BoundSubstitution(const LpPoint& point)
      : point_(point), integers_(point.column_count() + point.row_count()) {}

  /// Relaxes sign * row <= error, with one choice per entry or else the nearest bounds. False if
  /// a bound is missing or no integer term is fractional.
  bool relax(const RowIdentity& row, double sign, MixedKnapsack& knapsack,
             std::span<const BoundChoice> choices = {});

 private:
  void add_continuous(int variable, double coefficient, BoundChoice choice,
                      MixedKnapsack& knapsack);
  void add_integer(int variable, double coefficient, MixedKnapsack& knapsack) const;

  const LpPoint& point_;
  SparseAccumulator integers_;
};

}  // namespace loxia
