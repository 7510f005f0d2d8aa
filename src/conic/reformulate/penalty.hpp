#pragma once

#include "conic/program/program.hpp"

// The penalty form of a program: one more column r >= 0 moves every cone along its central point,
// at a high cost. It has an interior even where the program has none, and its multipliers are those
// of the program under a limit on their size, so they prove a bound for it.
namespace loxia::conic {

ConicProgram with_penalty(const ConicProgram& program);

/// The multipliers of the program, from those of its penalty form; empty if those are.
std::vector<double> without_penalty(const ConicProgram& program, std::vector<double> z);

}  // namespace loxia::conic
