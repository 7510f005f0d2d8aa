#pragma once

#include <cstdint>

#include "loxia/model.hpp"

namespace loxia::test {

/// A small random model of the kind that cutting planes are made for: knapsacks, fixed charges,
/// big-Ms, disjunctions, packings, general integers, chains of continuous variables and sometimes a
/// cone. It has five binaries and one integer of three values, a feasible point and a bounded
/// objective.
Model milp_model(std::uint64_t seed);

}  // namespace loxia::test
