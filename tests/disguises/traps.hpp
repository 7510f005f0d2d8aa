#pragma once

#include <functional>
#include <span>
#include <vector>

#include "loxia/model.hpp"
#include "support/random.hpp"

// Small models in raw units or with round-off, whose answers are known without a solver.
namespace loxia::test {

struct Trap {
  Model model;
  /// The optimal value, or infinity if the model is infeasible.
  double best = 0;
  /// The best value with the integers of a point, or infinity if they are infeasible. A model
  /// without integers has none.
  std::function<double(std::span<const double> x)> worth;
};

struct TrapKind {
  const char* name;
  Trap (*make)(Random&);
  int seeds = 4;  ///< More where only some data are hard.
};

/// Quadratic objectives and linear rows.
std::vector<TrapKind> quadratic_traps();
/// Second-order cones.
std::vector<TrapKind> norm_traps();
/// PSD cones.
std::vector<TrapKind> matrix_traps();

/// A minimization whose first variables are bounded integers, and whose value is the least `worth`
/// among their points. All its bounds become rows, as in CVXPY.
Trap enumerated_trap(const Model& model, std::function<double(std::span<const double>)> worth);

/// A limit that about a fifth of the model's integer points meet, in a clear gap between two
/// values.
double limit_between_points(const Model& model,
                            const std::function<double(std::span<const double>)>& value);

}  // namespace loxia::test
