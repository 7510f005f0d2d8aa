#pragma once

#include "tree/heuristics/heuristic.hpp"

namespace loxia {

/// The objective feasibility pump, for as long as there is no incumbent: rounds with propagation,
/// finds the relaxation's point nearest to the rounding, and repeats while the objective fades out.
class FeasibilityPump final : public Heuristic {
 public:
  bool run(HeuristicContext& context) override;
};

}  // namespace loxia
