#pragma once

#include "loxia/result.hpp"
#include "method/environment.hpp"

namespace loxia {

/// Solves the model in units of our own choosing. A solve that ends without a proof is repeated in
/// other units, and keeps its point and its bound.
Result solve_in_own_units(const Model& model, const Environment& environment);

}  // namespace loxia
