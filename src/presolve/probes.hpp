#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "presolve/propagator.hpp"
#include "support/stop.hpp"

// Trying out the values of binary columns, to see what they switch off.
namespace loxia::reduction {

/// A binary column at one of its values.
struct Literal {
  int column = 0;
  int value = 0;

  /// One where the literal holds, zero where it does not.
  Form indicator() const { return value == 1 ? column_form(column) : Form{{{column, -1}}, 1}; }
};

/// The work that one pass of probing may add to that of the propagator.
std::int64_t probing_allowance(const Workspace& workspace);

/// Calls `visit` for each feasible literal while it is assumed, until the allowance is used up.
/// `visit` returns its own work.
void for_each_literal(const Workspace& workspace, Propagator& implied, const Stop& stop,
                      const std::function<std::int64_t(Literal)>& visit);

/// For each column, whether some value of another, binary column fixes it.
std::vector<char> switched_columns(const Workspace& workspace, const Stop& stop);

}  // namespace loxia::reduction
