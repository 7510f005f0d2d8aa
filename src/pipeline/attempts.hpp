#pragma once

#include "context/environment.hpp"
#include "loxia/result.hpp"

namespace loxia {

/// Solves the model in units of our own choosing. A solve that ends without a proof is repeated in
/// other units, and keeps its point and its bound.
Result solve_in_own_units(const Model& model, const Environment& environment);

}  // namespace loxia
