#pragma once

#include <cstdint>

#include "loxia/model.hpp"

namespace loxia::test {

/// Convex functions, or the negatives of concave ones, in the conic form of modelling layers.
enum class Atom {
  Quadratic,  ///< A sum of squares as the model's quadratic objective.
  SumOfSquares,
  Norm,
  Reciprocals,
  Powers,
  Exponentials,
  GeometricMean,
  LogDet,
  LeastEigenvalue,
};

/// A function of three integers with 36 points between them and of one bounded continuous variable,
/// with data near 1 and free epigraph variables. Even seeds minimize it with a linear cost, and odd
/// ones limit it, unless it is `Quadratic`. The model is feasible and bounded.
Model epigraph_model(Atom atom, std::uint64_t seed);

}  // namespace loxia::test
