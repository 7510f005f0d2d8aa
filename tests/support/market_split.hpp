#pragma once

#include <cstdint>

#include "loxia/model.hpp"

namespace loxia::test {

/// Binaries that must split each of `rows` random sums in half, minimizing the norm of the misses.
/// Its bound stays at zero for long, so the tree has about 2^(binaries / 2) nodes or more.
Model market_split(int binaries, int rows, std::uint64_t seed);

}  // namespace loxia::test
