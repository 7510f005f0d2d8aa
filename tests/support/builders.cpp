#include "support/builders.hpp"

namespace loxia::test {

Affine var(int variable, double scale, double constant) { return {{{variable, scale}}, constant}; }

Affine constant(double value) { return {{}, value}; }

int add_continuous(Model& model, double lower, double upper, double cost) {
  return model.add_variable({lower, upper, cost, false});
}

int add_integer(Model& model, double lower, double upper, double cost) {
  return model.add_variable({lower, upper, cost, true});
}

}  // namespace loxia::test
