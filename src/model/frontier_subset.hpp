#pragma once

#include <span>

#include "model/frontier.hpp"

namespace loxia {

/// Some subtrees of `whole`, with only the links that they use. It has no pseudocosts and has
/// closed nothing. The cost is that of the result, however large `whole` is.
Frontier frontier_subset(const Frontier& whole, std::span<const Frontier::Subtree> subtrees);

}  // namespace loxia
