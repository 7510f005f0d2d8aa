#pragma once

#include <optional>
#include <span>
#include <vector>

#include "model/problem.hpp"

namespace loxia {

/// A PSD block with a constant diagonal, in which each correlation is either 1 or some -r, as an
/// integer with two values decides. Its integer points are the partitions of its rows into at most
/// 1 + 1 / r parts, each at a corner of a regular simplex.
struct PartitionModel {
  struct Pair {
    int column = -1;      ///< -1 for a constant, whose state has the value 1 below and the other 0.
    double together = 0;  ///< The column's value if the rows are in one part,
    double apart = 0;     ///< and if they are not.
  };

  /// The first such block of the problem.
  static std::optional<PartitionModel> find(const Problem& problem);

  const Pair& pair(int i, int j) const;
  /// Between 0 and 1: how far x has the rows in one part.
  double closeness(int i, int j, std::span<const double> x) const;
  /// Sets the columns of all pairs.
  void write(std::span<const int> part_of, std::span<double> x) const;

  int order = 0;
  int parts = 0;
  std::vector<Pair> pairs;  ///< As a triangle, whose diagonal is not used.
};

}  // namespace loxia
