#pragma once

#include <span>
#include <vector>

#include "units/magnitudes.hpp"

// What solutions of a problem tell about the units that suit it.
namespace loxia {

/// Two points near one solution, the second the more accurate. A value on which they agree is a
/// magnitude; one that falls from the first to the second is zero, and tells nothing.
struct Evidence {
  std::span<const double> rough;
  std::span<const double> fine;
};

/// The magnitudes of the columns, the cones' heads and the objective's largest term, where the
/// evidence tells them.
Magnitudes measured_magnitudes(const Problem& problem, Evidence evidence);

/// How far to move the origin of each column that is large at x only because its origin is far: an
/// integer, or a column whose constraints all turn on differences much smaller than itself.
/// `is_shifted` marks the columns that have an origin of their own already.
std::vector<double> origin_moves(const Problem& problem, int cone_count, std::span<const double> x,
                                 const Magnitudes& magnitudes, std::span<const char> is_shifted);

/// The same from a point that may be far from any solution: its large integers, if moving there
/// cancels the constants of their constraints. Otherwise all moves are zero.
std::vector<double> cancelling_moves(const Problem& problem, std::span<const double> x);

}  // namespace loxia
