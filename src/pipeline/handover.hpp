#pragma once

#include "context/environment.hpp"
#include "context/incumbent.hpp"
#include "model/problem.hpp"

namespace loxia {

/// Runs the method iterative or mip-driven. If it cannot settle the problem, Loxia's own tree takes
/// over with the incumbent and the bound, and the result names both methods.
MethodResult solve_with_handover(const Problem& problem, const Environment& environment,
                                 Incumbent& incumbent);

}  // namespace loxia
