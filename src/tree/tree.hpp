#pragma once

#include "method/environment.hpp"
#include "method/incumbent.hpp"
#include "model/problem.hpp"

namespace loxia {

/// Solves by branch and bound: the methods `oa-tree`, `conic-tree` and `auto`.
MethodResult solve_by_tree(const Problem& problem, const Environment& environment,
                           Incumbent& incumbent);

}  // namespace loxia
