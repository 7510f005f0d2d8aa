#pragma once

#include <vector>

#include "model/problem.hpp"

namespace loxia {

/// One flag per cone: whether it is a norm of binaries. The `polymatroid` separator describes such
/// a cone exactly at integral points, so that it needs no other cuts.
std::vector<char> binary_norms(const Problem& problem);

}  // namespace loxia
