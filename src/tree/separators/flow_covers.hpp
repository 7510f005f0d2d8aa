#pragma once

#include "tree/separators/aggregation.hpp"

namespace loxia {

/// Lifted simple generalized flow covers, from sums of rows read as one node of a network whose
/// arcs are opened by binaries.
void separate_flow_covers(const std::vector<AggregationPath>& paths, CutCollector& collector);

}  // namespace loxia
