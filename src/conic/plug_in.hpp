#pragma once

#include "conic/program/program.hpp"
#include "loxia/conic_solver.hpp"
#include "model/problem.hpp"

// The passage between programs and the public `ConicSolver` interface.
namespace loxia {

ConicProblem to_conic_problem(const conic::ConicProgram& program);

/// Throws `InputError` if `solver` lacks a cone that the problem needs; the message names the ways
/// out.
void require_supported_cones(const Problem& problem, const ConicSolver& solver);

}  // namespace loxia
