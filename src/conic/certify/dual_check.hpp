#pragma once

#include <span>
#include <vector>

#include "conic/program/lines.hpp"
#include "proof/multiplier_repair.hpp"

namespace loxia::conic {

/// Works out what multipliers prove, from the problem's own data and sharing nothing with the
/// solver. The multipliers of the lines must have feasible signs and lie in the dual cones.
///
/// What they leave of a column's cost is charged at its bound, or at one that the rows and cones
/// imply. Where there is neither, the multipliers are repaired until only round-off is left; if
/// that fails, they prove nothing.
class DualCheck {
 public:
  DualCheck(const Problem& problem, const Lines& lines) : problem_(problem), lines_(lines) {}

  /// Says that the boxes to come lie within this one, until the next call.
  void stay_within(Box box);
  /// Whether repairs take the costly step `for_core` of `MultiplierRepair::solve`. The default is
  /// yes.
  void set_thorough(bool is_thorough) { is_thorough_ = is_thorough; }
  /// A lower bound on the objective over the box, or minus infinity. It is tight near `x`. The
  /// multipliers are repaired in place, and their reduced costs are set to the residuals that were
  /// charged at the box's own bounds.
  double bound(Box box, std::span<const double> x, Multipliers& multipliers);
  /// By how much a ray shows the box to be infeasible; it proves nothing unless this is positive.
  /// It changes the multipliers as `bound` does.
  double margin(Box box, Multipliers& multipliers) { return bound(box, {}, multipliers); }

 private:
  double charged_sum(Box box, std::span<const double> x, double near_box, Multipliers& multipliers);
  void zero_round_off(const Cone& cone, std::span<double> z);
  void repair(Multipliers& multipliers);

  const Problem& problem_;
  const Lines& lines_;
  std::vector<Interval> hull_;     ///< Holds every box so far.
  std::vector<Interval> implied_;  ///< The bounds that the constraints imply within `hull_`.
  std::vector<Interval> ranges_;
  std::vector<Residual> residuals_;
  std::vector<double> heads_;
  MultiplierRepair repair_;
  Multipliers repaired_;
  bool is_thorough_ = true;
};

}  // namespace loxia::conic
