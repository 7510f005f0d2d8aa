#pragma once

#include "tree/separators/aggregation.hpp"

namespace loxia {

/// Replaces the knapsack by its complemented mixed-integer rounding, with the divisor and the
/// complementation that a greedy search finds deepest. False if none is violated.
bool round_knapsack(MixedKnapsack& knapsack, CutCollector& collector);
/// The same with a given divisor, whether or not the cut is violated. False if it is not safe.
bool round_knapsack_by(double divisor, MixedKnapsack& knapsack);

}  // namespace loxia
