#pragma once

#include <vector>

#include "context/environment.hpp"
#include "context/incumbent.hpp"
#include "model/problem.hpp"

namespace loxia {

/// Settles a problem whose relaxation has an improving ray. It is unbounded only if it has a
/// feasible point and an improving ray that is whole on the integer columns, which then goes to
/// `ray`. Updates the ending and the bound; `Completed` with an infinite bound means infeasible.
void settle_unbounded(const Problem& problem, const Environment& environment, Incumbent& incumbent,
                      MethodResult& result, std::vector<double>& ray);

}  // namespace loxia
