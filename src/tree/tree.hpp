#pragma once

#include <functional>
#include <optional>

#include "context/environment.hpp"
#include "context/incumbent.hpp"
#include "model/frontier.hpp"
#include "model/problem.hpp"

namespace loxia {

/// Where a search starts from, and where it leaves its open subtrees.
struct Persistence {
  /// If given, only these subtrees are searched, and the result's bound is theirs.
  std::optional<Frontier> resumed;
  /// `save` is called in a pause when `due` says so, and last at a limit. Both may be empty.
  std::function<bool()> due;
  std::function<void(const Frontier&, bool is_last)> save;
};

/// Solves by branch and bound: the methods `oa-tree`, `conic-tree` and `auto`.
MethodResult solve_by_tree(const Problem& problem, const Environment& environment,
                           Incumbent& incumbent, const Persistence& persistence = {});

}  // namespace loxia
