#pragma once

#include <vector>

#include "linalg/sparse_rows.hpp"

namespace loxia::reduction {

/// One of a group of vectors: `ratio` times the first of the group.
struct Multiple {
  int vector = 0;
  double ratio = 1;
};

/// The groups of two or more nonzero vectors that are multiples of each other. The entries of each
/// vector must be sorted. Within a group the vectors keep their order.
std::vector<std::vector<Multiple>> proportional_groups(const SparseRows& vectors);

/// The ratio of b to a if b is a multiple of a, else zero. Both must be sorted.
double proportion(SparseView a, SparseView b);

}  // namespace loxia::reduction
