#pragma once

#include "presolve/propagator.hpp"

// Coefficient tightening. Take a row a x + rest <= b with a > 0 and an integer x <= u, and let
// e = max(0, max(rest) - (b - a u)). If e < a, the row is redundant for x <= u - 1, and can become
// e x + rest <= b - (a - e) u. That is the same at x = u, and tighter just below it. The other
// signs are alike. The new row implies the old one, so the implied bounds that it rests on need not
// be kept.
namespace loxia::reduction {

/// `rest` is the outer range of the other terms while column j is away from that bound. Returns
/// whether the coefficient shrank. The row has one side.
bool shrink_coefficient(Workspace& workspace, int row, int j, Interval rest);

/// Shrinks every coefficient that the implied bounds allow, and returns their number.
int shrink_coefficients(Workspace& workspace, Propagator& implied);

}  // namespace loxia::reduction
