#pragma once

#include "loxia/result.hpp"
#include "method/environment.hpp"
#include "method/model_incumbent.hpp"

namespace loxia {

/// `Optimal` and `Infeasible` are decided here and nowhere else, from the value of the checked
/// incumbent and the proved bound.
Status proved_status(const MethodResult& outcome, double best, const Options& options);

/// Fills in the result.
void state_answer(const Model& model, const MethodResult& outcome, const ModelIncumbent& incumbent,
                  const Environment& environment, Result& result);

}  // namespace loxia
