#pragma once

#include "loxia/result.hpp"
#include "method/environment.hpp"
#include "method/model_incumbent.hpp"

namespace loxia {

/// Fills in the result. `Optimal` and `Infeasible` are decided here and nowhere else, from the
/// checked incumbent and the proved bound.
void state_answer(const Model& model, const MethodResult& outcome, const ModelIncumbent& incumbent,
                  const Environment& environment, Result& result);

}  // namespace loxia
