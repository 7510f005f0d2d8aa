#pragma once

#include "presolve/workspace.hpp"
#include "support/polled.hpp"
#include "support/stop.hpp"

// Each reduction makes one pass over the workspace, and returns the number of changes. Its line in
// support/registry.inc declares it, and gives its stage and its traits.
namespace loxia::reduction {

/// A stage runs when the stages before it have nothing left to do.
enum class Stage { Cleanup, Structure, Strengthening, Factoring, Final };

enum Trait : unsigned {
  kPlain = 0,   ///< Keeps every feasible point.
  kDual = 1,    ///< Keeps only some optimal point.
  kCostly = 2,  ///< Left out of a quick presolve.
};

#define LOXIA_REDUCTION(id, name, run, stage, traits, summary) \
  int run(Workspace& workspace, const Stop& stop);
#include "support/registry.inc"

}  // namespace loxia::reduction
