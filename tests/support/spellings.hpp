#pragma once

#include "support/draft.hpp"
#include "support/random.hpp"

// Constraints as modelling layers write them. No entry is rounded, and new variables come last.
namespace loxia::test {

/// (r, s, t) becomes the second-order cone (2 r + s, 2 r - s, 2 t), so that y^2 <= t reads
/// (1 + t, 1 - t, 2 y).
void spell_rotated_as_norms(Draft& draft);

/// A PSD cone holds the symmetric part of a square matrix of new variables, which equations define
/// and also declare symmetric.
void spell_symmetry_as_equations(Draft& draft);

/// Most members of cones become free variables, which equations define.
void name_members(Draft& draft, Random& random);

/// Every variable becomes free, with one row for each bound that it had.
void spell_bounds_as_rows(Draft& draft);

}  // namespace loxia::test
