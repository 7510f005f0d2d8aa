#pragma once

#include <span>
#include <vector>

#include "oa/cut.hpp"
#include "tree/lp_relaxation.hpp"

namespace loxia {

/// A family of cuts that use integrality. Its cuts hold in the whole tree: for every point within
/// the LP's global bounds that satisfies the rows and cones and is integral.
class Separator {
 public:
  virtual ~Separator() = default;

  /// Appends cuts that the LP's optimal solution x violates. Returns the work.
  virtual std::int64_t separate(LpRelaxation& lp, std::span<const double> x,
                                std::vector<Cut>& cuts) = 0;
};

}  // namespace loxia
