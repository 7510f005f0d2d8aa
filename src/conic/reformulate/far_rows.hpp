#pragma once

#include <optional>
#include <span>

#include "conic/program/program.hpp"

// An inequality whose limit is huge, such as a big-M that is switched on, seldom binds, but its
// slack swamps the residuals of the other rows. Leaving it out only relaxes the program.
namespace loxia::conic {

/// The program with 0 <= 1 in place of each such row; nothing if there is none.
std::optional<ConicProgram> without_far_rows(const ConicProgram& program);

/// Makes multipliers of that program fit the original.
void clear_far_rows(const ConicProgram& program, std::span<double> z);

}  // namespace loxia::conic
