#pragma once

#include <optional>

#include "context/known_point.hpp"
#include "units/scaled_form.hpp"

namespace loxia {

/// The point that the option `debug_solution` names, in the columns of the model's scaled form;
/// none if the option is not set. Throws `InputError` if the file does not give a feasible point.
std::optional<KnownPoint> read_debug_solution(const Model& model, const ScaledForm& scaled,
                                              const Environment& environment);

/// Throws `LostPoint` if the environment's known point is better than both the outcome's bound and
/// the incumbent's value.
void check_against_debug_solution(const MethodResult& outcome, double incumbent,
                                  const Environment& environment);

}  // namespace loxia
