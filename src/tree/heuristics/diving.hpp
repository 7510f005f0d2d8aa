#pragma once

#include <vector>

#include "tree/heuristics/heuristic.hpp"

namespace loxia {

/// Follows one path down from the node: rounds the columns that a rule is surest of, solves the
/// relaxation again, and steps back once when a step fails. Successive calls take turns with the
/// rule.
class Diving final : public Heuristic {
 public:
  bool run(HeuristicContext& context) override;

 private:
  int calls_ = 0;
};

}  // namespace loxia
