#pragma once

#include <cstdint>

#include "loxia/model.hpp"

// Models in which most binaries rest at zero in every relaxation. The binaries come first.
namespace loxia::test {

/// Picks at most `most` of the assets, with weights x <= z that sum to one, for the best return
/// less a dense norm of risk.
Model sparse_portfolio(int assets, int most, std::uint64_t seed);

/// Picks at most `most` of the bars, to carry a load in `dimension` equations at the least sum of
/// squared forces. With `most` below the dimension it is infeasible.
Model sparse_truss(int bars, int dimension, int most, std::uint64_t seed);

}  // namespace loxia::test
