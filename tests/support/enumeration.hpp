#pragma once

#include <gtest/gtest.h>

#include <vector>

#include "loxia/solve.hpp"

namespace loxia::test {

/// What visiting every integer point shows, without presolve, cuts or a tree.
struct Enumeration {
  /// Optimal, Infeasible or Unbounded; NumericalError if some point could not be decided.
  Status status = Status::Infeasible;
  double objective = 0;
  /// The best completion of each feasible integer point.
  std::vector<Solution> points;
};

/// The integers must be bounded.
Enumeration enumerate(const Model& model);

/// Whether the result has the enumeration's status and value, a feasible point, a true bound and,
/// if unbounded, a true ray. Anything goes where the enumeration is undecided.
::testing::AssertionResult agrees(const Model& model, const Result& result,
                                  const Enumeration& truth);

}  // namespace loxia::test
