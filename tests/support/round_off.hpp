#pragma once

#include <span>

#include "support/disguise.hpp"
#include "support/draft.hpp"
#include "support/random.hpp"

// The round-off that modelling layers leave in a model. New variables come last.
namespace loxia::test {

/// Gives rows and members entries near 1e-16 of their others. Only columns with modest bounds get
/// one, since an unbounded column could make it count.
void add_round_off_entries(Draft& draft, Random& random);

/// Adds rows such as 2e-16 x = -5e-17, on the images of clean columns with modest bounds. They are
/// round-off both beside the rest of their columns and beside 1.
void add_round_off_rows(Draft& draft, const Model& clean, std::span<const Disguised::Image> images,
                        Random& random);

/// Multiplies by a power of two each row whose entries are all below 1e-11 of the largest in their
/// columns. No solver could tell such a row from one of round-off.
void lift_faint_rows(Draft& draft);

/// Turns some inequalities into equations with a slack, and defines some members by equations.
void provide_equations(Draft& draft, Random& random);

/// Copies equations. Unless `exact`, a copy's entries may differ in the last bit.
void repeat_equations(Draft& draft, bool exact, Random& random);

/// Adds combinations of the equations, computed in floating point.
void add_dependent_equations(Draft& draft, Random& random);

}  // namespace loxia::test
