#pragma once

#include <optional>
#include <span>
#include <vector>

#include "linalg/sparse_rows.hpp"

// Cholesky factors of a symmetric matrix with a unit diagonal, given with both triangles. An entry
// that elimination leaves at round-off of that diagonal is exactly zero in the factor. Dropping it
// is the same as changing that one entry of the matrix by as much.
namespace loxia {

/// matrix = the sum of c c' over the columns c. Each has an index that no later one has.
struct CholeskyFactor {
  SparseRows columns;
  /// If there is no factor, the index at which that showed.
  std::optional<int> failed_at;
};

/// The indices in an order of elimination that keeps the factor sparse.
std::vector<int> cholesky_order(const SparseRows& matrix);

/// Of matrix + shift I, without pivoting. Fails at a pivot that does not exceed `least_pivot`.
CholeskyFactor sparse_cholesky(const SparseRows& matrix, std::span<const int> order, double shift,
                               double least_pivot);

/// With diagonal pivoting, in dense storage. It ends when no pivot exceeds `least_pivot`, and fails
/// if an entry above `most_left` remains.
CholeskyFactor pivoted_cholesky(const SparseRows& matrix, double least_pivot, double most_left);

}  // namespace loxia
