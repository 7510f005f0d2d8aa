#pragma once

#include <span>

#include "conic/program/lines.hpp"

namespace loxia::conic {

/// The worst violation of a bound, row or cone at x, each relative to one plus its terms.
double relative_violation(const Problem& problem, Box box, std::span<const double> x);

/// The worst absolute violation of an exponential or power cone. Near their edges it can be many
/// times the residual of their members.
double steep_cone_violation(const Problem& problem, std::span<const double> x);

/// Whether `ray` lowers the cost, and stays feasible to a small fraction of that.
bool is_improving_ray(const Problem& problem, Box box, std::span<const double> ray);

}  // namespace loxia::conic
