#pragma once

#include "tree/separators/clique_table.hpp"
#include "tree/separators/cut_collector.hpp"

namespace loxia {

/// Cuts from cliques of the conflict graph whose literals sum to more than one. A clique is grown
/// greedily from each fractional literal, and completed with literals that are zero.
void separate_cliques(const CliqueTable& table, CutCollector& collector);

}  // namespace loxia
