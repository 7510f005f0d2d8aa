#pragma once

#include <optional>

#include "method/environment.hpp"
#include "model/problem.hpp"

namespace loxia {

/// For a problem with a `PartitionModel`: the problem with the triangle and clique inequalities
/// that a few rounds of its conic relaxation violate. Nothing if there is no such block.
std::optional<Problem> with_partition_cuts(const Problem& problem, const Environment& environment);

}  // namespace loxia
