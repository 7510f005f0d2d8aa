#pragma once

#include "loxia/model.hpp"

// Shorthand for writing models in tests.
namespace loxia::test {

/// scale * x[variable] + constant.
Affine var(int variable, double scale = 1, double constant = 0);
Affine constant(double value);

int add_continuous(Model& model, double lower = -kInfinity, double upper = kInfinity,
                   double cost = 0);
int add_integer(Model& model, double lower = -kInfinity, double upper = kInfinity, double cost = 0);

}  // namespace loxia::test
