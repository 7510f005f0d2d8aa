#pragma once

#include <cstdint>
#include <vector>

#include "cones/cone.hpp"
#include "conic/program/program.hpp"
#include "support/random.hpp"

namespace loxia::test {

ConePtr cone_of(const ConicBlock& block);

/// A random point of the interior of the program's cones, or of their duals.
std::vector<double> interior_point(const conic::ConicProgram& program, bool dual, Random& random);

/// A program with all kinds of cone and of row, built around a certificate of the given status. An
/// optimal one has interior points on both sides.
conic::ConicProgram planted_program(std::uint64_t seed, ConicStatus status);

}  // namespace loxia::test
