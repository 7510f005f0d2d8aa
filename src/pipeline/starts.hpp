#pragma once

#include "context/environment.hpp"
#include "context/incumbent.hpp"
#include "units/scaled_form.hpp"

namespace loxia {

/// Offers the user's starting points to the incumbent. One that is partial or infeasible is
/// completed by a short solve with its integer values fixed. Throws `InputError` for a start of the
/// wrong length or with an infinite value.
void try_starts(const Model& model, const ScaledForm& scaled, const Environment& environment,
                Incumbent& incumbent);

}  // namespace loxia
