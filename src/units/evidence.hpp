#pragma once

#include <span>
#include <vector>

#include "units/magnitudes.hpp"

// What solutions of a problem tell about the units that suit it.
namespace loxia {

/// Two points near one solution, the second from a more accurate solve. A value on which they agree
/// shows its true magnitude. One that shrinks with the tolerance is zero but for the solver's
/// error, and says nothing about units.
struct Evidence {
  std::span<const double> rough;
  std::span<const double> fine;
};

/// The magnitudes of the columns, the cones' heads and the objective's largest term, where the
/// evidence tells them.
Magnitudes measured_magnitudes(const Problem& problem, Evidence evidence);

/// How far to move each column's origin towards the solution x; zero for most. A column moves if
/// its value is far larger than the changes in it that matter, as for an integer near 1e9, whose
/// steps are 1. Scaling it down would hide those changes under the tolerances. Only the first
/// `cone_count` cones are looked at. `is_shifted` marks the columns that have an origin of their
/// own already.
std::vector<double> origin_moves(const Problem& problem, int cone_count, std::span<const double> x,
                                 const Magnitudes& magnitudes, std::span<const char> is_shifted);

/// Moves of the origin from a point that may be far from any solution. Large integers move to their
/// values at x, provided that this shrinks the constants of their constraints, taken together.
/// Otherwise all moves are zero.
std::vector<double> cancelling_moves(const Problem& problem, std::span<const double> x);

}  // namespace loxia
