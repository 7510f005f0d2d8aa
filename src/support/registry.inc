// The registry of techniques. `--disable`, `--stats`, `loxia techniques`, the manual and bench/ all
// read it, and each part of the solver builds its own table from it. Within a kind, techniques run
// in the order of their lines.
//
// To add one, write a file that defines the function which its line names; see
// docs/internals/extending.md. A released name stays here when its technique goes.
//
// A file that includes this one first defines the macro of the kind that it wants, or
// LOXIA_TECHNIQUE(group, id, name, summary) for all of them.

#ifndef LOXIA_TECHNIQUE
#define LOXIA_TECHNIQUE(group, id, name, summary)
#endif
#ifndef LOXIA_REDUCTION
#define LOXIA_REDUCTION(id, name, run, stage, traits, summary) LOXIA_TECHNIQUE(Presolve, id, name, summary)
#endif
#ifndef LOXIA_SEPARATOR
#define LOXIA_SEPARATOR(id, name, make, role, summary) LOXIA_TECHNIQUE(Separators, id, name, summary)
#endif
#ifndef LOXIA_HEURISTIC
#define LOXIA_HEURISTIC(id, name, make, summary) LOXIA_TECHNIQUE(Heuristics, id, name, summary)
#endif
#ifndef LOXIA_STRUCTURE
#define LOXIA_STRUCTURE(group, id, name, detect, summary) LOXIA_TECHNIQUE(group, id, name, summary)
#endif

// Reductions: presolve/reductions.hpp explains the stages and traits.
LOXIA_REDUCTION(SingletonRows, "singleton-rows", convert_singleton_rows, Cleanup, kPlain, "Turns rows with one column into bounds.")
LOXIA_REDUCTION(FixedColumns, "fixed-columns", remove_fixed_columns, Cleanup, kPlain, "Removes columns whose bounds have met.")
LOXIA_REDUCTION(RowActivity, "row-activity", check_row_activities, Cleanup, kPlain, "Removes rows and sides that the bounds imply, and fixes the columns of forcing rows.")
LOXIA_REDUCTION(Conditions, "conditions", settle_conditions, Cleanup, kPlain, "Turns indicators into rows once the bounds allow that, and drops those that they switch off.")
LOXIA_REDUCTION(Doubletons, "doubletons", substitute_doubletons, Cleanup, kPlain, "Eliminates a column of each equation with two.")
LOXIA_REDUCTION(ConeFaces, "cone-faces", reduce_to_faces, Cleanup, kPlain, "Reduces cones to the faces that the bounds confine them to.")
LOXIA_REDUCTION(ConstantMembers, "constant-members", merge_constant_members, Cleanup, kPlain, "Merges the constant members of a norm.")
LOXIA_REDUCTION(PolyhedralCones, "polyhedral-cones", remove_polyhedral_cones, Cleanup, kPlain, "Replaces cones that are constant, redundant or polyhedral by rows.")
LOXIA_REDUCTION(DualFixing, "dual-fixing", fix_unblocked_columns, Cleanup, kDual, "Moves a column that nothing blocks to its best bound.")

LOXIA_REDUCTION(ParallelRows, "parallel-rows", merge_parallel_rows, Structure, kPlain, "Merges rows that are multiples of each other.")
LOXIA_REDUCTION(RepeatedDefinitions, "repeated-definitions", merge_repeated_definitions, Structure, kCostly, "Subtracts equations that define columns by multiples of one form from each other.")
LOXIA_REDUCTION(Substitution, "substitution", substitute_columns, Structure, kPlain, "Eliminates slack columns and implied free columns through longer equations.")
LOXIA_REDUCTION(PsdBlocks, "psd-blocks", split_psd_blocks, Structure, kPlain, "Splits PSD cones whose matrix is block diagonal.")
LOXIA_REDUCTION(PsdArrows, "psd-arrows", split_psd_arrows, Structure, kPlain, "Turns the arrow-shaped parts of PSD cones into rotated cones.")
LOXIA_REDUCTION(PsdSubmatrices, "psd-submatrices", remove_psd_submatrices, Structure, kPlain, "Removes PSD cones whose matrix is a principal submatrix of another's.")
LOXIA_REDUCTION(ConeForms, "cone-forms", normalize_cones, Structure, kPlain, "Writes each cone that is a second-order or rotated one as the shorter of the two.")
LOXIA_REDUCTION(NestedNorms, "nested-norms", inline_nested_norms, Structure, kDual, "Replaces the square of a norm by the squares of its members.")
LOXIA_REDUCTION(BinarySquares, "binary-squares", rewrite_binary_squares, Structure, kPlain, "Uses z^2 = z on the members of a norm that depend on one binary.")
LOXIA_REDUCTION(Gcd, "gcd", divide_by_gcd, Structure, kPlain, "Divides rows of integer columns by their greatest common divisor, and rounds the sides.")
LOXIA_REDUCTION(BoundTightening, "bound-tightening", propagate_bounds, Structure, kPlain, "Tightens integer bounds and fixes columns through rows and cones.")

LOXIA_REDUCTION(PsdRankOne, "psd-rank-one", split_psd_rank_one_sums, Strengthening, kCostly, "Turns PSD cones that border a sum of terms of rank one into equations and rotated cones.")
LOXIA_REDUCTION(ConeRays, "cone-rays", reduce_to_rays, Strengthening, kCostly, "Replaces a norm cone that rows or bounds confine to a ray of its boundary by equations.")
// It keeps every point, but counts as dual because its undoing is not linear.
LOXIA_REDUCTION(OrderedChoices, "ordered-choices", order_choices, Strengthening, kDual | kCostly, "Replaces binaries that choose among ordered levels by steps.")
LOXIA_REDUCTION(DisjunctiveHulls, "disjunctions", take_disjunctive_hulls, Strengthening, kCostly, "Replaces disjunctions of big-M equations by their hull.")
LOXIA_REDUCTION(Perspective, "perspective", take_perspectives, Strengthening, kCostly, "Replaces cones that a binary switches off by their perspective.")
LOXIA_REDUCTION(ExclusiveCones, "exclusive-cones", divide_among_exclusive_cones, Strengthening, kCostly, "Divides a column among the cones that it helps, if at most one of them is switched on.")
LOXIA_REDUCTION(SeparableSquares, "separable-squares", separate_switched_squares, Strengthening, kCostly, "Gives the switched terms of a sum of squares cones of their own.")
LOXIA_REDUCTION(SparseNorms, "sparse-norms", lift_sparse_norms, Strengthening, kCostly, "Strengthens a norm of switched columns by the limit on how many are on.")
LOXIA_REDUCTION(RepeatedNorms, "repeated-norms", share_repeated_norms, Strengthening, kCostly, "Lets cones over the same norm share it.")
LOXIA_REDUCTION(DominatedRows, "dominated-rows", remove_dominated_rows, Strengthening, kCostly, "Removes rows that another row and the bounds imply.")
LOXIA_REDUCTION(ParallelColumns, "parallel-columns", merge_parallel_columns, Strengthening, kDual | kCostly, "Merges or fixes columns that are multiples of each other.")
LOXIA_REDUCTION(CoefficientTightening, "coefficient-tightening", tighten_coefficients, Strengthening, kPlain, "Shrinks the coefficients of integer columns to what the implied bounds need.")
LOXIA_REDUCTION(DualBounds, "dual-bounds", tighten_by_dual_bounds, Strengthening, kDual | kCostly, "Tightens integer bounds and coefficients by how far columns ever need to go.")
LOXIA_REDUCTION(NeedlessConditions, "needless-conditions", drop_needless_conditions, Strengthening, kDual | kCostly, "Drops indicators that the objective enforces by itself.")
LOXIA_REDUCTION(ConditionBounds, "condition-bounds", bound_conditional_columns, Strengthening, kDual | kCostly, "Bounds the variables of indicators by how far they ever need to go.")
LOXIA_REDUCTION(Probing, "probing", probe_integers, Strengthening, kCostly, "Tries both values of each binary, and both bounds of each other integer column.")
LOXIA_REDUCTION(TightRows, "tight-rows", substitute_tight_rows, Strengthening, kDual, "Eliminates a column through the only row that blocks it.")
LOXIA_REDUCTION(CliqueMerging, "clique-merging", merge_cliques, Strengthening, kCostly, "Extends set-packing rows, and removes those that others then contain.")

LOXIA_REDUCTION(ObjectiveSquares, "objective-squares", regroup_objective_squares, Factoring, kDual | kCostly, "Gives the squares of the objective the same cones, however they were written.")
LOXIA_REDUCTION(DiagonalExtraction, "diagonal-extraction", extract_diagonals, Factoring, kCostly, "Splits squares of switched and binary columns off a dense sum of squares.")
LOXIA_REDUCTION(TriangularNorms, "triangular-norms", triangularize_norms, Factoring, kCostly, "Replaces the matrix of a dense norm by a triangular one.")

LOXIA_REDUCTION(PsdColumns, "psd-columns", merge_psd_columns, Final, kPlain, "Gives columns with proportional coefficient matrices one column for their sum.")
LOXIA_REDUCTION(IntegerEquations, "integer-equations", check_integer_equations, Final, kCostly, "Proves that the equations between integer columns have no solution in integers.")
// Nothing may run after this one.
LOXIA_REDUCTION(Scaling, "scaling", rescale, Final, kCostly, "Scales badly scaled continuous columns, rows and cones.")

// Separators: tree/separators/separator.hpp explains the roles.
LOXIA_SEPARATOR(Secants, "secants", make_secants, Cones, "Cuts along the secants of a convex function of one integer.")
LOXIA_SEPARATOR(Polymatroid, "polymatroid", make_polymatroid, Cones, "Describes a norm of binaries by its convex hull.")
LOXIA_SEPARATOR(ImpliedBounds, "implied-bounds", make_implied_bounds, Rows, "Bounds a continuous variable by a function of one binary.")
LOXIA_SEPARATOR(DisjunctiveCuts, "disjunctions", make_disjunctive_cuts, Rows, "Gives a big-M row its own M for each term of a disjunction.")
LOXIA_SEPARATOR(Cliques, "cliques", make_clique_cuts, Rows, "Lets at most one of a set of conflicting binaries be one.")
LOXIA_SEPARATOR(Mir, "mir", make_mir, Rows, "Rounds sums of rows by complemented mixed-integer rounding.")
LOXIA_SEPARATOR(KnapsackCovers, "knapsack-covers", make_knapsack_covers, Rows, "Lifts covers of sums of rows.")
LOXIA_SEPARATOR(FlowCovers, "flow-covers", make_flow_covers, Rows, "Lifts flow covers where binaries switch continuous variables off.")
LOXIA_SEPARATOR(FlowPaths, "flow-paths", make_flow_paths, Rows, "Lets the switches of supplies stand for the demand along a path of balance rows.")
LOXIA_SEPARATOR(ZeroHalf, "zero-half", make_zero_half, Rows, "Halves and rounds sums of integer rows whose limit is odd.")
LOXIA_SEPARATOR(Gomory, "gomory", make_gomory, Rows, "Rounds the tableau row of a fractional integer.")

// Heuristics: tree/heuristics/heuristic.hpp.
LOXIA_HEURISTIC(Partitioning, "partitioning", make_partitioning, "Rounds a PSD block to a partition, and improves that by tabu search.")
LOXIA_HEURISTIC(Rounding, "rounding", make_rounding, "Rounds one integer at a time, and propagates each.")
LOXIA_HEURISTIC(Diving, "diving", make_diving, "Rounds a few integers, solves the relaxation again, and repeats.")
LOXIA_HEURISTIC(ConicDiving, "conic-diving", make_conic_diving, "Dives on conic relaxations within the LP tree.")
LOXIA_HEURISTIC(FeasibilityPump, "feasibility-pump", make_feasibility_pump, "Alternates between rounding and the nearest LP point.")
LOXIA_HEURISTIC(Reweighting, "reweighting", make_reweighting, "Charges integers for their budgets until what is in use fits.")
LOXIA_HEURISTIC(LocalSearch, "local-search", make_local_search, "Moves one variable at a time to mend violated rows, without a relaxation.")
LOXIA_HEURISTIC(LearningSearch, "learning-search", make_learning_search, "Fixes and propagates without the objective, and learns a nogood from each dead end.")
LOXIA_HEURISTIC(FewestLocks, "fewest-locks", make_fewest_locks, "Sends each integer to the bound that fewer rows resist, and propagates.")
LOXIA_HEURISTIC(Exchange, "exchange", make_exchange, "Moves one or two integers of the incumbent by one.")
LOXIA_HEURISTIC(Rens, "rens", make_rens, "Solves the sub-MIP of all roundings of the relaxation.")
LOXIA_HEURISTIC(Rins, "rins", make_rins, "Solves the sub-MIP in which the relaxation and the incumbent differ.")
LOXIA_HEURISTIC(AdaptiveNeighbourhoods, "adaptive-neighbourhoods", make_adaptive_neighbourhoods, "Frees parts of the incumbent in sub-MIPs, and learns which parts and sizes pay.")

// Structure handlers: tree/structure/handler.hpp. The group says what a user sees them do.
LOXIA_STRUCTURE(Search, SupportSearch, "support-search", detect_sparse_component, "Solves a sparse principal component by a search over its supports.")
LOXIA_STRUCTURE(Separators, PartitionCuts, "partition-cuts", detect_partition, "Adds triangle and clique inequalities for a partition before the search.")

// Parts of the search itself, each of which asks for its id.
LOXIA_TECHNIQUE(Search, Propagation, "propagation", "Tightens bounds at each node through rows and cones.")
LOXIA_TECHNIQUE(Search, Conflicts, "conflicts", "Keeps the proofs of pruned nodes, and propagates them at others.")
LOXIA_TECHNIQUE(Search, Nogoods, "nogoods", "Traces each dead end back to the bounds that caused it, and avoids them together from then on.")
LOXIA_TECHNIQUE(Search, ObjectiveSteps, "objective-steps", "Rounds bounds up where the objective takes evenly spaced values.")
LOXIA_TECHNIQUE(Search, Restarts, "restarts", "Presolves again once many integers are fixed everywhere.")
LOXIA_TECHNIQUE(Search, StrongBranching, "strong-branching", "Tries both children of a candidate until its pseudocosts are reliable.")
LOXIA_TECHNIQUE(Search, ChoiceBranching, "choice-branching", "Keeps branching within a choice of one binary while ruling out its members gains nothing.")
LOXIA_TECHNIQUE(Search, Symmetry, "symmetry", "Branches on all the integers that a symmetry of the node maps onto each other.")
LOXIA_TECHNIQUE(Search, ReducedCostFixing, "reduced-cost-fixing", "Tightens the bounds of integers by their reduced costs.")
LOXIA_TECHNIQUE(Search, ActiveSet, "active-set", "Solves nodes by a dense active-set method, where the cones only spell a smooth objective.")
LOXIA_TECHNIQUE(Search, QuadraticMethod, "quadratic-method", "Solves a continuous quadratic program with its Hessian, and not as cones.")
LOXIA_TECHNIQUE(Search, SquaredNorm, "squared-norm", "Minimizes the square of a norm that is the whole objective.")
LOXIA_TECHNIQUE(Search, Sifting, "sifting", "Solves conic nodes over a working set of the integers.")

LOXIA_TECHNIQUE(Retired, RankOneRounding, "rank-one-rounding", "Does nothing; the name is still accepted.")

#undef LOXIA_TECHNIQUE
#undef LOXIA_REDUCTION
#undef LOXIA_SEPARATOR
#undef LOXIA_HEURISTIC
#undef LOXIA_STRUCTURE
