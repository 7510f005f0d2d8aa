#pragma once

#include <vector>

#include "conic/box_solver.hpp"
#include "support/random.hpp"

namespace loxia::test {

struct Bounds {
  std::vector<double> lower;
  std::vector<double> upper;
};

/// The problem's box with some of its integers fixed or narrowed.
Bounds random_node(const Problem& problem, Random& random);

/// The multipliers are in the dual cones, sum to the cost, and are worth `dual_value`.
void expect_valid_multipliers(const Problem& problem, const Bounds& box, const BoxResult& result);

}  // namespace loxia::test
