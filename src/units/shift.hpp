#pragma once

#include <span>

#include "model/problem.hpp"
#include "support/tolerances.hpp"

namespace loxia {

/// The origin for columns whose bounds lie close together and far from zero; zero for the others.
std::vector<double> far_origins(const Problem& problem, std::span<const Interval> bounds);

/// The problem in the columns x - origin. Limits that the origin's round-off may have moved are
/// widened by that much. A constant that falls under `cancelled_share` of its terms becomes zero.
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
