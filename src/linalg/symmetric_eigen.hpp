#pragma once

#include <span>
#include <vector>

namespace loxia {

struct Eigensystem {
  std::vector<double> values;   ///< Ascending.
  std::vector<double> vectors;  ///< Orthonormal; vector k is entries [k n, (k + 1) n).

  std::span<const double> vector(int k) const {
    return {vectors.data() + k * values.size(), values.size()};
  }
};

/// `matrix` is a full symmetric matrix of the given order.
Eigensystem symmetric_eigen(std::span<const double> matrix, int order);
double smallest_eigenvalue(std::span<const double> matrix, int order);

}  // namespace loxia
