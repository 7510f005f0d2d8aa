#pragma once

#include <span>

#include "model/problem.hpp"
#include "support/tolerances.hpp"

namespace loxia {

/// The origin for columns whose bounds lie close together and far from zero; zero for the others.
std::vector<double> far_origins(const Problem& problem, std::span<const Interval> bounds);

/// The problem in the columns x - origin. A shift turns a limit b into b - a'origin, where large
/// numbers cancel. A result under `cancelled_share` of its terms becomes zero, and a row of
/// integers is widened by the round-off that b may hold.
///
/// The cones from `first_objective_cone` on are the squares of a quadratic objective. These are
/// expanded about the origin, so their epigraph columns stand for |L (x - origin)|^2 alone.
Problem shifted(Problem problem, std::span<const double> origin, int first_objective_cone,
                double cancelled_share = tolerance::kLastPlaces);

/// The same for the limits of one row over the problem's columns.
Interval shifted_limits(const Problem& problem, SparseView row, Interval limits,
                        std::span<const double> origin,
                        double cancelled_share = tolerance::kLastPlaces);

}  // namespace loxia
