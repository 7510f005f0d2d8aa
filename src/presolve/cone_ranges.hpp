#pragma once

#include <span>
#include <vector>

#include "cones/cone.hpp"

// What presolve concludes from a cone and the ranges of its members.
namespace loxia::reduction {

enum class Narrowing {
  Done,
  Borderline,  ///< The ranges miss the cone, but within the tolerance. Nothing was narrowed.
  Infeasible,
};

/// Sets `narrowed` to the part of the ranges that the cone allows, rounded outwards.
Narrowing narrow_by_cone(const Cone& cone, std::span<const Interval> ranges,
                         std::vector<Interval>& narrowed);

/// The value within its range at which a member is hardest on the cone: if the cone holds with it,
/// it holds with any other. Not finite if there is no such value.
double hardest_value(const Cone& cone, int member, Interval range);

/// The cone with these `Cone::norm_heads`: a second-order cone for one head, a rotated one for two.
inline ConePtr norm_cone(int heads, int size) {
  return heads == 1 ? second_order_cone(size) : rotated_cone(size);
}

/// Whether y is in the cone, but for the last digits.
bool contains(const Cone& cone, std::span<const double> y);

}  // namespace loxia::reduction
