#pragma once

#include "context/environment.hpp"
#include "context/incumbent.hpp"
#include "loxia/mip_solver.hpp"
#include "model/problem.hpp"

namespace loxia {

/// Why a method on a MIP solver could not settle the problem by itself.
enum class Setback {
  None,
  Stalled,    ///< No cut closes the gap, as on a face of a cone.
  Unbounded,  ///< The approximation has a ray that no cut stops.
  SolverFailed,
  Refuted,          ///< A feasible point beats the solver's bound, which is dropped.
  ClaimsInfeasible  ///< On the solver's word alone.
};

struct MipMethodResult {
  /// After a setback, its ending is `Ending::Failed`.
  MethodResult result;
  Setback setback = Setback::None;
};

/// Runs the method iterative or mip-driven. Both solve the outer approximation, refine it at the
/// integer points that the solver returns, and repeat until the gap closes. The method mip-driven
/// also refines it inside the solver's tree, so that one solve usually suffices.
MipMethodResult solve_on_mip_solver(const Problem& problem, MipSolver& solver,
                                    const Environment& environment, Incumbent& incumbent);

}  // namespace loxia
