#pragma once

#include <vector>

#include "tree/heuristics/heuristic.hpp"

namespace loxia {

/// Follows one path down from the node: rounds the columns that a rule is surest of, solves the
/// relaxation again, and steps back once when a step fails. Successive calls take turns with the
/// rule.
class Diving final : public Heuristic {
 public:
  /// With `conic`, it dives on the conic relaxation in a tree that does not: an LP point can be far
  /// from the cones, and mislead.
  explicit Diving(bool conic) : conic_(conic) {}

  bool run(HeuristicContext& context) override;

 private:
  bool conic_;
  int calls_ = 0;
};

}  // namespace loxia
