#pragma once

#include <string>

#include "loxia/explain.hpp"

namespace loxia::cli {

/// A heading, and a line for each constraint of an infeasible set.
std::string explanation_text(const Model& model, const Explanation& explanation);

}  // namespace loxia::cli
