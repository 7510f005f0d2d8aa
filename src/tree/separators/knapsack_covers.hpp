#pragma once

#include "tree/separators/aggregation.hpp"
#include "tree/separators/clique_table.hpp"

namespace loxia {

/// Lifted cover cuts from sums of rows. A cover of a knapsack of binaries alone is lifted exactly,
/// one variable after another and knowing the cliques; one with continuous terms all at once.
void separate_knapsack_covers(const std::vector<AggregationPath>& paths, const CliqueTable& cliques,
                              CutCollector& collector);

}  // namespace loxia
