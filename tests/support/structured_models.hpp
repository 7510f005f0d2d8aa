#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "loxia/model.hpp"

// Small random models built from the patterns that modellers write and presolve looks for. Each has
// four integers with at most 32 points between them and a bounded objective. Most are feasible.
namespace loxia::test {

/// The patterns, each named after the reduction that it calls for.
std::vector<std::string_view> structure_names();

/// A model with one instance of the named pattern.
Model structured_model(std::string_view structure, std::uint64_t seed);
/// A model with several patterns on common variables.
Model structured_model(std::uint64_t seed);

}  // namespace loxia::test
