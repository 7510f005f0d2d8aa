#pragma once

#include <vector>

#include "linalg/ldl.hpp"

namespace loxia {

/// The indices in an approximate minimum degree order of elimination.
std::vector<int> minimum_degree_order(const SymmetricPattern& pattern);

}  // namespace loxia
