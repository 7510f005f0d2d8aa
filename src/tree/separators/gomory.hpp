#pragma once

#include "backends/lp_solver.hpp"
#include "tree/separators/cut_collector.hpp"

namespace loxia {

/// Gomory mixed-integer cuts. The solver, which must be at the collector's point, only suggests
/// weights: the tableau row is summed afresh from the rows, so poor weights cannot make a cut
/// wrong.
void separate_gomory(LpSolver& solver, CutCollector& collector);

}  // namespace loxia
