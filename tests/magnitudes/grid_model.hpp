#pragma once

#include <cstdint>
#include <vector>

#include "loxia/model.hpp"

namespace loxia::test {

/// A small model whose rows and cones mix entries from 1e-17 to 1e12, many of them tight at one
/// point. Each variable has a few values of its own size, which for an integer are all it can take.
struct GridModel {
  Model model;
  std::vector<double> units;  ///< The distance between the values of each variable.
  /// The points of the grid that are feasible, by arithmetic of twice the precision. Never empty.
  std::vector<std::vector<double>> points;
};

GridModel grid_model(std::uint64_t seed, bool with_cones);

}  // namespace loxia::test
