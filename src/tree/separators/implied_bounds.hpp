#pragma once

#include "tree/separators/cut_collector.hpp"

namespace loxia {

/// Cuts with the bounds that probing found and the LP lacks: for each column, the variable bound
/// or else the simple bound that the LP solution violates most.
void separate_implied_bounds(CutCollector& collector);

}  // namespace loxia
