#pragma once

#include <functional>
#include <span>
#include <vector>

#include "loxia/explain.hpp"
#include "support/stop.hpp"

namespace loxia {

enum class Feasibility { Feasible, Infeasible, Unknown };

using FeasibilityTest = std::function<Feasibility(std::span<const ConstraintRef>)>;

/// Shrinks an infeasible set, trying to delete its first constraints first. A run of constraints
/// goes if `test` proves the rest infeasible, and is halved otherwise, so that keeping k of n takes
/// O(k log(n / k)) tests. Returns whether each one that is left was shown to be needed.
bool delete_needless(std::vector<ConstraintRef>& constraints, const FeasibilityTest& test,
                     const Stop& stop);

}  // namespace loxia
