#pragma once

#include <vector>

#include "support/random.hpp"
#include "tree/separators/cut_collector.hpp"

namespace loxia {

/// A row, and then its sums with more and more rows, each of which eliminates a continuous column
/// that is far from its bounds.
using AggregationPath = std::vector<RowIdentity>;

/// One path from each row that is nearly tight and has something to round (Marchand and Wolsey).
std::vector<AggregationPath> aggregate_rows(CutCollector& collector, Random& random);

/// Calls `separate(row, sign)` on both sides of the sums along each path, until it finds a cut.
template <class Separate>
void separate_along(const std::vector<AggregationPath>& paths, const CutCollector& collector,
                    Separate separate) {
  for (const AggregationPath& path : paths) {
    for (const RowIdentity& row : path) {
      if (collector.exhausted()) return;
      const bool found = separate(row, 1.0);
      if (separate(row, -1.0) || found) break;
    }
  }
}

}  // namespace loxia
