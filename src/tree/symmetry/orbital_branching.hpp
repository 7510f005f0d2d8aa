#pragma once

#include <optional>
#include <span>
#include <vector>

#include "support/technique_context.hpp"
#include "tree/propagation/domain.hpp"
#include "tree/symmetry/orbits.hpp"

namespace loxia {

/// Where symmetries of the problem keep a node's branchings and map other columns onto x, a point
/// with any of those above v has a twin with x above v. So the child with x <= v gets that bound on
/// all of them. This needs nothing from the rest of the tree: each node keeps a twin of every point
/// that it loses.
class OrbitalBranching {
 public:
  OrbitalBranching(const Problem& problem, const TechniqueContext& solve);

  struct Twins {
    std::vector<int> columns;
    /// No symmetry of the node moves a free integer. Its children are then not worth a look.
    bool is_rigid = false;
  };
  /// The other columns in this one's orbit, as far as its share of the work can find them.
  Twins twins_of(int column, std::span<const BoundChange> branchings, const Domain& domain);

 private:
  const Problem& problem_;
  TechniqueContext solve_;
  Statistic& counter_;
  std::optional<Orbits> orbits_;
  std::int64_t start_work_;
  std::int64_t own_work_ = 0;
  int calls_ = 0;
  int successes_ = 0;
};

}  // namespace loxia
