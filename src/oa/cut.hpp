#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "linalg/sparse_rows.hpp"

namespace loxia {

/// entries'x >= lower, with the entries sorted by column.
struct Cut {
  std::vector<Entry> entries;
  double lower = 0;

  double violation(std::span<const double> x) const { return lower - dot(entries, x); }
  /// The largest magnitude of a coefficient.
  double largest() const;
  /// The Euclidean norm of the coefficients.
  double norm() const;
  /// A hash that nearly equal cuts share.
  std::uint64_t key() const;
  void scale(double factor);
};

/// Removes fixed columns and coefficients that are tiny beside the largest, by moving them to the
/// right-hand side through their bounds; without a bound they stay. False if the cut is of no use:
/// it is not finite, or it has no entries and holds.
bool tidy_cut(Cut& cut, std::span<const double> lower, std::span<const double> upper);

/// Scales the cut to a largest coefficient of one.
void normalize_cut(Cut& cut);

}  // namespace loxia
