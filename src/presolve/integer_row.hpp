#pragma once

#include <optional>

#include "presolve/workspace.hpp"

namespace loxia::reduction {

/// A row of integer columns, scaled to integer coefficients without a common divisor.
struct IntegerRow {
  Form form;
  /// Rounded inwards, with the benefit of the doubt. If they cross, the row is infeasible.
  Interval sides;
  double scale = 1;
};

/// Nothing if the row has a continuous column or no moderate scale.
std::optional<IntegerRow> as_integer_row(const Workspace& workspace, int i);

}  // namespace loxia::reduction
