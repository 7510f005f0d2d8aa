#pragma once

#include "tree/heuristics/heuristic.hpp"

namespace loxia {

enum class RoundingRule { Nearest, LargestUp, Randomized };

/// Rounds the integers one at a time and propagates each, taking the other side when one fails. The
/// rule gives the order and the direction.
void round_by(RoundingRule rule, HeuristicContext& context);

/// Fixes a column at the value in its domain nearest to `target`, or failing that at a neighbour,
/// and propagates. False if neither holds, or the stop is reached.
bool fix_near(HeuristicContext& context, int column, double target);

}  // namespace loxia
