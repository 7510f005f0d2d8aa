#pragma once

#include <span>
#include <vector>

// Tangent planes z'y = 0 of a second-order cone (one head) or a rotated one (two heads). A corner
// is the point of a box of members that is deepest in the cone: the heads at their largest, the
// others nearest to zero.

namespace loxia {

/// Whether the corner is so close to the boundary that it may be the box's only point in the cone.
bool is_near_boundary(int heads, std::span<const double> corner);

/// Fills in the entries of z that are zero, so that z is on the boundary and their part of z'y is
/// least at the corner. Then divides z by its largest head and returns that, or zero if there is
/// no such z.
double complete_tangent(int heads, std::span<const double> corner, std::span<double> z);

/// The ray on which the plane touches the cone. Returns the head at which `direction` is one.
int touched_ray(int heads, std::span<const double> z, std::vector<double>& direction);

}  // namespace loxia
