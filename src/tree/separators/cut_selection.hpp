#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "model/problem.hpp"
#include "oa/cut.hpp"

namespace loxia {

/// Chooses cuts for one round, best first: deep ones that are short and lean towards the objective,
/// none nearly parallel to a better one, with at most `most_entries` entries between them. Returns
/// their indices and adds to `work`.
std::vector<int> select_cuts(std::span<const Cut> cuts, const Problem& problem,
                             std::span<const double> x, int most_entries, std::int64_t& work);

}  // namespace loxia
