#pragma once

#include <span>
#include <vector>

#include "presolve/workspace.hpp"

namespace loxia::reduction {

/// The rows of binaries, such as a limit on how many may be one, that hold at least half of these
/// binaries and consist of them for the most part.
std::vector<int> cardinality_rows(const Workspace& workspace, std::vector<int> binaries);

}  // namespace loxia::reduction
