#pragma once

#include "presolve/workspace.hpp"
#include "support/stop.hpp"

// Each reduction makes one pass over the workspace, and returns the number of changes. One that is
// marked dual keeps some optimal point; the others keep every feasible point.
namespace loxia::reduction {

/// Removes columns whose bounds have met.
int remove_fixed_columns(Workspace& workspace, const Stop& stop);
/// Turns rows with one column into bounds.
int convert_singleton_rows(Workspace& workspace, const Stop& stop);
/// Removes rows and sides that the bounds imply, and fixes the columns of forcing rows.
int check_row_activities(Workspace& workspace, const Stop& stop);
/// Eliminates a column of each equation with two.
int substitute_doubletons(Workspace& workspace, const Stop& stop);
/// Eliminates slack columns and implied free columns through longer equations.
int substitute_columns(Workspace& workspace, const Stop& stop);
/// Merges rows that are multiples of each other.
int merge_parallel_rows(Workspace& workspace, const Stop& stop);
/// Divides rows of integer columns by their greatest common divisor, and rounds the sides.
int divide_by_gcd(Workspace& workspace, const Stop& stop);
/// Proves that the equations between integer columns have no solution in integers.
int check_integer_equations(Workspace& workspace, const Stop& stop);
/// Tightens integer bounds and fixes columns through rows and cones.
int propagate_bounds(Workspace& workspace, const Stop& stop);
/// Dual: moves a column that nothing blocks to its best bound.
int fix_unblocked_columns(Workspace& workspace, const Stop& stop);

/// Reduces cones to the faces that the bounds confine them to.
int reduce_to_faces(Workspace& workspace, const Stop& stop);
/// Replaces cones that are constant, redundant or polyhedral by rows.
int remove_polyhedral_cones(Workspace& workspace, const Stop& stop);
/// Merges the constant members of a norm.
int merge_constant_members(Workspace& workspace, const Stop& stop);

}  // namespace loxia::reduction
