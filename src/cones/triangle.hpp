#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numbers>

// The layout of a symmetric matrix as its lower triangle, row by row.
namespace loxia {

constexpr int triangle_size(int order) {
  return static_cast<int>(static_cast<std::int64_t>(order) * (order + 1) / 2);
}

constexpr int triangle_index(int i, int j) {
  return triangle_size(std::max(i, j)) + std::min(i, j);
}

/// A member of a PSD cone is its entry of the matrix times this.
constexpr double triangle_scale(int i, int j) { return i == j ? 1 : std::numbers::sqrt2; }

/// The largest order whose triangle has at most `size` entries.
inline int triangle_order(int size) {
  return static_cast<int>((std::sqrt(8.0 * size + 1) - 1) / 2);
}

}  // namespace loxia
