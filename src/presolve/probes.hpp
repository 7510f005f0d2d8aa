#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "presolve/literal.hpp"
#include "presolve/propagator.hpp"
#include "support/stop.hpp"

// Trying out the values of binary columns, to see what they switch off.
namespace loxia::reduction {

/// The work that one pass of probing may add to that of the propagator.
std::int64_t probing_allowance(const Workspace& workspace);

/// Calls `visit` for each feasible literal while it is assumed, until the allowance is used up.
/// `visit` returns its own work.
void for_each_literal(const Workspace& workspace, Propagator& implied, const Stop& stop,
                      const std::function<std::int64_t(Literal)>& visit);

/// The literal of another column that fixes a column, and the value that it fixes it at.
struct ColumnSwitch {
  Literal off;
  double value = 0;
};

/// For each column, a literal that fixes it, if there is one. Of several it takes the one that
/// changes the fewest bounds: if one literal implies another, the other holds more often.
std::vector<std::optional<ColumnSwitch>> column_switches(const Workspace& workspace,
                                                         const Stop& stop);

}  // namespace loxia::reduction
