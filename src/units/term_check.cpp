#include "units/term_check.hpp"

#include <algorithm>
#include <cmath>

#include "support/tolerances.hpp"

namespace loxia {
namespace {

/// The relative error that a shift leaves in a line, as a share of its terms at the origin.
constexpr double kOriginError = 1e-15;
/// In a line of integers alone, the size that the tolerance applies to is at most this multiple of
/// the sum of |coefficients|, however large the values are.
constexpr double kMostSteps = 1e3;

// By how much a line may be off.
double allowance(const ScaledForm& scaled, SparseView line, double constant,
                 std::span<const double> x, TermTolerance tolerance) {
  const Units& units = scaled.units();
  double continuous = 0;
  double exact = std::abs(constant);
  double steps = 0;
  double at_origin = 0;
  for (const auto [j, value] : line) {
    if (scaled.problem().integer[j]) {
      exact += std::abs(value * x[j]);
      steps += kMostSteps * std::abs(value);
    } else {
      continuous += std::abs(value) * (std::abs(x[j]) + tolerance.floor_share * units.floors[j]);
    }
    if (units.origin[j] != 0)
      at_origin += std::abs(std::ldexp(value * units.origin[j], -units.columns[j]));
  }
  const double most_exact =
      continuous == 0 && steps > 0 ? std::min(steps, tolerance.floor_share) : tolerance.floor_share;
  return tolerance.share * (continuous + std::min(exact, most_exact)) +
         tolerance::kCancellation * exact + kOriginError * at_origin;
}

// Whether the point is in the cone once each member is moved by its allowance. First the members
// that have a safe direction (see `Cone::direction`) move that way. If that is not enough, the
// others move towards zero.
bool holds_cone(const ScaledForm& scaled, const ConeBlock& block, std::span<const double> x,
                TermTolerance tolerance) {
  const Problem& problem = scaled.problem();
  std::vector<double> y;
  problem.member_values(block, x, y);
  for (const bool has_direction : {true, false}) {
    for (int k = 0; k < block.size(); ++k) {
      const int direction = block.cone->direction(k);
      if ((direction != 0) != has_direction) continue;
      const double move = allowance(scaled, problem.members[block.first + k],
                                    problem.member_constant[block.first + k], x, tolerance);
      y[k] += has_direction ? direction * move : std::clamp(-y[k], -move, move);
    }
    if (block.cone->contains(y)) return true;
  }
  return false;
}

}  // namespace

bool holds_on_its_terms(const ScaledForm& scaled, SparseView row, Interval limits,
                        std::span<const double> x, TermTolerance tolerance) {
  const double activity = dot(row, x);
  if (row.empty() || (activity >= limits.lower && activity <= limits.upper)) return true;
  const double limit = activity < limits.lower ? limits.lower : limits.upper;
  return std::abs(activity - limit) <= allowance(scaled, row, limit, x, tolerance);
}

bool holds_on_its_terms(const ScaledForm& scaled, std::span<const double> x,
                        TermTolerance tolerance) {
  const Problem& problem = scaled.problem();
  for (int i = 0; i < problem.rows.size(); ++i) {
    const Interval limits{problem.row_lower[i], problem.row_upper[i]};
    if (!holds_on_its_terms(scaled, problem.rows[i], limits, x, tolerance)) return false;
  }
  // The objective is evaluated as the user wrote it, so its cones do not matter.
  return std::ranges::all_of(
      std::span(problem.cones).first(scaled.form().first_objective_cone()),
      [&](const ConeBlock& block) { return holds_cone(scaled, block, x, tolerance); });
}

}  // namespace loxia
