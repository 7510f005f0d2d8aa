#pragma once

#include "conic/ipm/interior_point.hpp"
#include "conic/reformulate/equilibration.hpp"

namespace loxia::conic {

/// How far an iterate is from solving the program, in the program's own units unless noted.
struct Optimality {
  struct Side {
    double objective = 0;
    double relative = 0;     ///< The scaled residual beside the scaled data and point.
    double largest = 0;      ///< The largest entry of the residual.
    double violation = 0;    ///< The same, less what the slack of an inequality covers.
    double total = 0;        ///< Its 1-norm.
    double weighted = 0;     ///< Its entries times the other side's values: its effect on the gap.
    double ray = kInfinity;  ///< As an improving ray: its scaled residual per unit of improvement.
  };
  Side primal;
  Side dual;

  /// The same iterate, seen from the program whose dual is being solved.
  Optimality swapped() const;
};

Optimality measure_optimality(const ConicProgram& scaled, const Equilibration& scaling,
                              const InteriorPoint& method);

/// Ranks iterates and says when to stop. An iterate is acceptable by the usual relative measures;
/// the aim is stricter, since points are checked at absolute tolerances and bounds are charged for
/// the dual residual. An acceptable iterate is improved for as long as that works.
class Convergence {
 public:
  Convergence(const ConicProgram& program, double tolerance);

  /// Forgets all iterates.
  void restart() { *this = Convergence(tolerance_, constant_, cost_norm_); }
  /// True if this iterate is the best so far.
  bool record(const Optimality& progress);
  bool is_acceptable() const { return acceptable_; }
  bool reached_aim() const { return best_ <= aim_; }
  /// Makes the aim stricter. For when the best iterate has reached it, yet fails the caller's
  /// check.
  void raise_aim();
  bool came_near() const;
  bool is_stalled() const;
  /// Multipliers that reach the aim may still prove nothing. This is the bound that they should be
  /// seen to prove; minus infinity if there is no cost.
  double bound_wanted(const Optimality& state) const;

 private:
  Convergence(double tolerance, double constant, double cost_norm)
      : tolerance_(tolerance), constant_(constant), cost_norm_(cost_norm) {}

  double tolerance_;
  double constant_;
  double cost_norm_;
  bool acceptable_ = false;
  double best_ = kInfinity;  ///< The error, in tolerances.
  double aim_ = 1;
  double error_milestone_ = kInfinity;
  double relative_milestone_ = kInfinity;
  double ray_milestone_ = kInfinity;
  int idle_ = 0;
};

}  // namespace loxia::conic
