#pragma once

#include <cstdint>

#include "loxia/model.hpp"

namespace loxia::test {

/// Splits `order` items into at most `parts` parts of at most `largest` items, under costs of both
/// signs. A binary for each pair, in the order of a lower triangle, says whether it is together.
Model partition_problem(int order, int parts, int largest, std::uint64_t seed);

/// Its optimal value, by enumeration.
double best_partition(const Model& model, int order, int parts);

}  // namespace loxia::test
