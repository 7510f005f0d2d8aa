#pragma once

#include <span>
#include <vector>

#include "linalg/sparse_rows.hpp"
#include "support/tolerances.hpp"

namespace loxia::reduction {

/// Files often hold twelve digits, and a multiple is then no more exact than that.
inline constexpr double kWrittenAccuracy = 1e-10;

/// One of a group of vectors: `ratio` times the first of the group.
struct Multiple {
  int vector = 0;
  double ratio = 1;
};

/// The groups of two or more nonzero vectors that are multiples of each other. The entries of each
/// vector must be sorted. Within a group the vectors keep their order.
std::vector<std::vector<Multiple>> proportional_groups(const SparseRows& vectors,
                                                       double accuracy = tolerance::kCancellation);

/// Of constraints that are multiples of each other, the one to keep: that with the largest factor,
/// since a point that meets it within a tolerance meets the others within that too.
Multiple largest_multiple(std::span<const Multiple> group);

/// The ratio of b to a if b is a multiple of a, else zero. Both must be sorted.
double proportion(SparseView a, SparseView b, double accuracy = tolerance::kCancellation);

}  // namespace loxia::reduction
