#pragma once

#include "presolve/workspace.hpp"
#include "support/polled.hpp"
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
/// Subtracts equations that define columns by multiples of one form from each other.
int merge_repeated_definitions(Workspace& workspace, const Stop& stop);
/// Removes rows that another row and the bounds imply.
int remove_dominated_rows(Workspace& workspace, const Stop& stop);
/// Shrinks the coefficients of integer columns to what the implied bounds need.
int tighten_coefficients(Workspace& workspace, const Stop& stop);
/// Tries both values of each binary, and both bounds of each other integer column.
int probe_integers(Workspace& workspace, const Stop& stop);
/// Replaces disjunctions of big-M equations by their hull.
int take_disjunctive_hulls(Workspace& workspace, const Stop& stop);
/// Extends set-packing rows, and removes those that others then contain.
int merge_cliques(Workspace& workspace, const Stop& stop);
/// Replaces binaries that choose among ordered levels by steps. It keeps every point, but counts as
/// dual, as its undoing is not linear.
int order_choices(Workspace& workspace, const Stop& stop);
/// Dual: merges or fixes columns that are multiples of each other.
int merge_parallel_columns(Workspace& workspace, const Stop& stop);
/// Dual: eliminates a column through the only row that blocks it.
int substitute_tight_rows(Workspace& workspace, const Stop& stop);
/// Dual: tightens integer bounds and coefficients by how far columns ever need to go.
int tighten_by_dual_bounds(Workspace& workspace, const Stop& stop);
/// Dual: moves a column that nothing blocks to its best bound.
int fix_unblocked_columns(Workspace& workspace, const Stop& stop);

/// Reduces cones to the faces that the bounds confine them to.
int reduce_to_faces(Workspace& workspace, const Stop& stop);
/// Replaces a norm cone that rows or bounds confine to a ray of its boundary by equations.
int reduce_to_rays(Workspace& workspace, const Stop& stop);

/// Replaces cones that are constant, redundant or polyhedral by rows.
int remove_polyhedral_cones(Workspace& workspace, const Stop& stop);
/// Merges the constant members of a norm.
int merge_constant_members(Workspace& workspace, const Stop& stop);
/// Writes each cone that is a second-order or rotated one as the shorter of the two.
int normalize_cones(Workspace& workspace, const Stop& stop);
/// Splits PSD cones whose matrix is block diagonal.
int split_psd_blocks(Workspace& workspace, const Stop& stop);
/// Turns the arrow-shaped parts of PSD cones into rotated cones.
int split_psd_arrows(Workspace& workspace, const Stop& stop);
/// Removes PSD cones whose matrix is a principal submatrix of another's.
int remove_psd_submatrices(Workspace& workspace, const Stop& stop);
/// Turns PSD cones that border a sum of terms of rank one into equations and rotated cones.
int split_psd_rank_one_sums(Workspace& workspace, const Stop& stop);
/// Gives columns with proportional coefficient matrices one column for their sum.
int merge_psd_columns(Workspace& workspace, const Stop& stop);
/// Lets cones over the same norm share it.
int share_repeated_norms(Workspace& workspace, const Stop& stop);
/// Uses z^2 = z on the members of a norm that depend on one binary.
int rewrite_binary_squares(Workspace& workspace, const Stop& stop);
/// Replaces cones that a binary switches off by their perspective.
int take_perspectives(Workspace& workspace, const Stop& stop);
/// Divides a column among the cones that it helps, if at most one of them is switched on.
int divide_among_exclusive_cones(Workspace& workspace, const Stop& stop);
/// Gives the switched terms of a sum of squares cones of their own.
int separate_switched_squares(Workspace& workspace, const Stop& stop);
/// Strengthens a norm of switched columns by the limit on how many are on.
int lift_sparse_norms(Workspace& workspace, const Stop& stop);
/// Splits squares of switched and binary columns off a dense sum of squares.
int extract_diagonals(Workspace& workspace, const Stop& stop);
/// Replaces the matrix of a dense norm by a triangular one.
int triangularize_norms(Workspace& workspace, const Stop& stop);

/// Scales badly scaled continuous columns, rows and cones. Nothing may run after it.
int rescale(Workspace& workspace, const Stop& stop);

}  // namespace loxia::reduction
