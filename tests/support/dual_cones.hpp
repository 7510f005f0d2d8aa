#pragma once

#include <span>

#include "cones/cone.hpp"

namespace loxia::test {

/// Whether z meets the inequalities that define K*, up to round-off.
bool in_dual_cone(const Cone& cone, std::span<const double> z);

}  // namespace loxia::test
