#pragma once

#include <optional>
#include <span>

#include "context/environment.hpp"
#include "context/incumbent.hpp"
#include "units/scaled_form.hpp"

namespace loxia {

/// Solves a model without integers by the conic solver. If that fails, presolve and separation take
/// over, and there may be no duals.
MethodResult solve_continuous(const Model& model, const ScaledForm& form,
                              const Environment& environment, Incumbent& incumbent,
                              std::optional<Duals>& duals);

/// The duals of the continuous problem that is left with the integers fixed at x, if it solves.
std::optional<Duals> duals_with_integers_fixed(const ScaledForm& form, std::span<const double> x,
                                               const Environment& environment,
                                               Incumbent& incumbent);

}  // namespace loxia
