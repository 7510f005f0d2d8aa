#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "model/problem.hpp"

namespace loxia {

/// Narrows `bounds`, one per column, to what the problem's rows and cones imply for the points
/// within them. Integrality is not used, and each new bound is rounded outwards relative to its
/// terms, so the result holds in any units. Returns the counted work.
std::int64_t imply_bounds(const Problem& problem, std::span<Interval> bounds);

/// What the problem's own bounds imply, as a guide to magnitudes: an end that is only the round-off
/// of the terms that it came from is zero.
std::vector<Interval> significant_bounds(const Problem& problem);

}  // namespace loxia
