#pragma once

#include <memory>
#include <optional>

#include "context/environment.hpp"
#include "context/incumbent.hpp"
#include "model/problem.hpp"

// Some families of models have a method of their own. A handler recognises one, and does what it
// can before the search starts; the search itself knows no family. What a family needs at nodes is
// an ordinary separator or heuristic, whose file lies beside its handler.
namespace loxia {

struct StructureContext {
  const Environment& environment;
  Incumbent& incumbent;
  /// False if the search goes on from stored subtrees, or may not solve a node.
  bool starts_search = true;
  /// Whether the search will bound its nodes by conic solves from the start.
  bool bounds_conically = false;
};

/// What is known of a problem before its search.
struct Findings {
  /// No point is better than both this and the incumbent.
  double bound = -kInfinity;
  /// The problem with further rows that every integer point satisfies, if there are any.
  std::optional<Problem> tighter;
};

class StructureHandler {
 public:
  virtual ~StructureHandler() = default;

  /// May give a bound, rows, and points for the incumbent. `problem` is the one that it was
  /// detected in.
  virtual Findings exploit(const Problem& problem, const StructureContext& context) = 0;
};

/// Each makes its handler, or returns null if the problem lacks the structure.
#define LOXIA_STRUCTURE(group, id, name, detect, summary) \
  std::unique_ptr<StructureHandler> detect(const Problem& problem);
#include "support/registry.inc"

/// Runs the enabled handlers of the registry, each on the problem with the rows of those before it,
/// until a bound closes the gap.
Findings exploit_structure(const Problem& problem, const StructureContext& context);

}  // namespace loxia
