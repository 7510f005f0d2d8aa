#pragma once

#include <span>
#include <vector>

#include "support/random.hpp"
#include "support/sketch.hpp"

namespace loxia::test {

inline double value_at(const Affine& a, std::span<const double> x) {
  double value = a.constant;
  for (const Term& term : a.terms) value += term.coefficient * x[term.variable];
  return value;
}

inline std::vector<Affine> add_integers(Sketch& sketch, int count, double lower, double upper) {
  std::vector<Affine> integers(count);
  for (Affine& integer : integers) integer = sketch.integer(lower, upper);
  return integers;
}

/// A sum with weights drawn from [low, high).
inline Affine weighted_sum(std::span<const Affine> parts, double low, double high, Random& random) {
  Affine sum;
  for (const Affine& part : parts) sum = sum + random.uniform(low, high) * part;
  return sum;
}

inline void add_to_objective(Sketch& sketch, const Affine& a) {
  Model& model = sketch.model;
  for (const Term& term : a.terms)
    model.set_cost(term.variable, model.variables()[term.variable].cost + term.coefficient);
  model.set_objective_constant(model.objective_constant() + a.constant);
}

}  // namespace loxia::test
