#pragma once

#include <span>
#include <vector>

#include "context/incumbent.hpp"
#include "oa/cut.hpp"

namespace loxia {

/// Appends a cut for each side of a lazy row that x violates by more than an LP of this tolerance
/// may. With `is_direction`, x is a ray, and the limits count as zero.
void separate_lazy_rows(std::span<const LazyRow> rows, std::span<const double> x, bool is_direction,
                        double lp_tolerance, std::vector<Cut>& cuts);

}  // namespace loxia
