#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "support/tolerances.hpp"
#include "tree/propagation/domain.hpp"

namespace loxia {

/// The distance to the nearest integer.
inline double fractionality(double value) { return std::abs(value - std::nearbyint(value)); }

/// Whether branching on this integer column cuts x off.
inline bool is_fractional(const Domain& domain, std::span<const double> x, int column) {
  const double value = x[column];
  return value > domain.lower()[column] && value < domain.upper()[column] &&
         fractionality(value) > tolerance::kIntegrality;
}

inline bool is_integral(const Domain& domain, std::span<const double> x) {
  return std::ranges::none_of(domain.integers(),
                              [&](int j) { return is_fractional(domain, x, j); });
}

inline void fractional_columns(const Domain& domain, std::span<const double> x,
                               std::vector<int>& columns) {
  columns.clear();
  for (const int j : domain.integers()) {
    if (is_fractional(domain, x, j)) columns.push_back(j);
  }
}

/// Whether x still lies within the integer bounds.
inline bool within_domain(const Domain& domain, std::span<const double> x, double tolerance) {
  return std::ranges::all_of(domain.integers(), [&](int j) {
    return x[j] >= domain.lower()[j] - tolerance && x[j] <= domain.upper()[j] + tolerance;
  });
}

}  // namespace loxia
