#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "loxia/solve.hpp"

namespace loxia {

enum class ConstraintKind { Row, Cone, LowerBound, UpperBound, Integrality };

/// "row", "lower_bound" and so on.
std::string_view to_string(ConstraintKind kind);

/// One constraint of a model.
struct ConstraintRef {
  ConstraintKind kind = ConstraintKind::Row;
  int index = 0;     ///< Of the row, the cone or the variable.
  std::string name;  ///< Of the same.
  bool operator==(const ConstraintRef&) const = default;
};

struct Explanation {
  /// `Infeasible` exactly when there are `constraints`, even if a limit cut the search short.
  /// `Optimal` if the model has a feasible point. Otherwise, why neither was proved.
  Status status = Status::NumericalError;
  /// A solve proved that these cannot hold together. They are sorted by kind and index.
  std::vector<ConstraintRef> constraints;
  /// Without any one of them, the others were shown to have a feasible point.
  bool irreducible = false;
};

/// Finds a small set of the model's constraints that cannot hold together.
///
/// `time_limit` covers the whole search and `node_limit` each of its solves. The other options that
/// apply are `memory_limit`, `threads`, `seed`, `presolve`, `relax` and `disable`, and the hooks
/// are `log`, `stop` and `conic_solver`. The objective and lazy rows play no part.
Explanation explain_infeasible(const Model& model, const Options& options = {},
                               const Hooks& hooks = {});

}  // namespace loxia
