#pragma once

#include <optional>
#include <span>

#include "tree/propagation/domain.hpp"

namespace loxia {

/// A split of a node into column <= floor(value) and column >= floor(value) + 1.
struct Branching {
  int column = 0;
  double value = 0;
  /// Whether `value` is the relaxation's, so that the children's gains say something.
  bool informative = false;

  BoundChange child(bool up) const;
};

/// A split of a node that has no fractional column to branch on, near x if there is one. None if
/// every integer is fixed.
std::optional<Branching> split_domain(const Domain& domain, std::span<const double> x);

}  // namespace loxia
