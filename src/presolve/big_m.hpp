#pragma once

#include "presolve/propagator.hpp"

// A row a x + rest <= b with an integer x that matters only at the bound of x where a x is largest.
// Away from that bound the row may as well say what is known anyway, which takes a smaller |a|.
// The new row implies the old one, so the implied bounds that it rests on need not be kept.
namespace loxia::reduction {

/// `rest` is the outer range of the other terms while column j is away from that bound. Returns
/// whether the coefficient shrank. The row has one side.
bool shrink_coefficient(Workspace& workspace, int row, int j, Interval rest);

/// Shrinks every coefficient that the implied bounds allow, and returns their number.
int shrink_coefficients(Workspace& workspace, Propagator& implied);

}  // namespace loxia::reduction
