#pragma once

#include "loxia/result.hpp"
#include "method/reporter.hpp"
#include "model/problem.hpp"
#include "units/round_off.hpp"
#include "units/units.hpp"

// The parts of the log before and after the progress table.
namespace loxia {

/// The model's size, and a warning if its coefficients threaten accuracy.
void log_model(const Model& model, Reporter& reporter);
/// Says nothing if the model is solved as it stands.
void log_units(RoundOffCount round_off, const Units& units, Reporter& reporter);
void log_presolved(const Problem& problem, Reporter& reporter);
/// The answer, its worst violations, and where the time went.
void log_summary(const Result& result, Reporter& reporter);

}  // namespace loxia
