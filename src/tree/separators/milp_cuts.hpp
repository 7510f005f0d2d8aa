#pragma once

#include <span>
#include <vector>

#include "method/environment.hpp"
#include "tree/separators/separator.hpp"

namespace loxia {

/// Runs the separators that work on the LP's rows, and selects among their cuts.
class MilpCuts {
 public:
  /// `problem` is the LP's.
  MilpCuts(const Problem& /*problem*/, const Environment& /*environment*/) {}

  /// Appends tidy, normalized cuts that the LP's optimal solution x violates.
  void separate(LpRelaxation& /*lp*/, std::span<const double> /*x*/, std::vector<Cut>& /*cuts*/) {}
};

}  // namespace loxia
