#pragma once

#include <span>
#include <vector>

#include "presolve/probes.hpp"

namespace loxia::reduction {

/// A literal switches a cone y in K off if it confines y to apex + K, for an apex in K: each column
/// of the cone is then fixed, or can leave a bound only in a direction that moves y along K.
struct Switch {
  /// A column that is not fixed, with that bound and that direction.
  struct Anchor {
    int column = 0;
    double bound = 0;
    int direction = 1;
  };
  int cone = 0;
  Literal off;
  std::vector<double> apex;
  std::vector<Anchor> anchors;
};

/// A switch for each of these cones that has one. Of several it takes the literal that implies the
/// least: if one literal implies another, the other holds more often.
std::vector<Switch> find_switches(const Workspace& workspace, std::span<const int> cones,
                                  const Stop& stop);

}  // namespace loxia::reduction
