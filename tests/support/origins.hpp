#pragma once

#include <span>
#include <vector>

#include "support/disguise.hpp"
#include "support/draft.hpp"
#include "support/random.hpp"

// A shift costs digits: a constant near 1e9 is known only to 1e-7.
namespace loxia::test {

/// How far each column of a clean model may move, up to `farthest`, so that the terms of no row,
/// member or objective sum to more than 2e9. A continuous column may move a thousandth of that.
std::vector<double> origin_limits(const Draft& clean, double farthest);

/// Moves columns within their `limits`, which are in clean units, and notes the origins in
/// `images`. Inequalities are rounded outwards. The columns of an equation that must be rounded
/// stay within 1e3, and with `exact` those of any constraint that must be rounded stay where they
/// are.
void shift_origins(Draft& draft, std::span<Disguised::Image> images, std::span<const double> limits,
                   bool exact, Random& random);

}  // namespace loxia::test
