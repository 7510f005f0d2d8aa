#pragma once

#include "tree/heuristics/heuristic.hpp"

namespace loxia {

/// RENS: solves the sub-MIP over all roundings of the relaxation's solution.
class Rens final : public Heuristic {
 public:
  bool run(HeuristicContext& context) override;
};

/// RINS: solves the sub-MIP in which the integers that the relaxation's solution shares with the
/// incumbent are fixed.
class Rins final : public Heuristic {
 public:
  bool run(HeuristicContext& context) override;
};

}  // namespace loxia
