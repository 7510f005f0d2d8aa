#pragma once

#include <cstdint>
#include <limits>

#include "loxia/model.hpp"

// The terms that every `LpSolver` shares.
namespace loxia {

enum class LpStatus {
  Optimal,
  Infeasible,      ///< `row_duals` is a Farkas ray; zero if a variable's own bounds cross.
  Unbounded,       ///< `primal` is an improving ray. Feasibility is not implied.
  Cutoff,          ///< `row_duals` is dual feasible, with an objective above the cutoff.
  IterationLimit,  ///< `objective` is an estimate of a lower bound.
  Stopped,
  Failed,
};

/// A row's status refers to its activity.
enum class BasisStatus : std::uint8_t { Lower, Basic, Upper, Free };

struct LpLimits {
  double cutoff = kInfinity;
  int iterations = std::numeric_limits<int>::max();
};

struct LpSettings {
  double primal_tolerance = 1e-8;
  double dual_tolerance = 1e-8;
  /// Lets the solver take every precaution, for an LP that has failed once.
  bool careful = false;
};

}  // namespace loxia
