#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "loxia/model.hpp"

namespace loxia {

/// Where a search stands, or several together.
struct SearchProgress {
  std::int64_t nodes = 0;
  std::int64_t open_nodes = 0;
  std::int64_t work = 0;          ///< Since the root.
  double bound = kInfinity;       ///< As `Search::bound`.
  double open_bound = kInfinity;  ///< Of the open nodes alone.
  double incumbent = kInfinity;
  bool unbounded = false;

  bool finished() const { return unbounded || open_nodes == 0; }
};

SearchProgress together(std::span<const SearchProgress> progresses);

/// What the searches do in a round. It depends on their progress alone, so each thread works out
/// the same plan for itself.
struct RoundPlan {
  static constexpr int kNobody = -1;

  struct Role {
    int gives_to = kNobody;
    int takes_from = kNobody;

    bool moves_nodes() const { return gives_to != kNobody || takes_from != kNobody; }
  };

  std::int64_t work = 0;  ///< For each search.
  std::vector<Role> roles;
};

/// Chooses the length of the next round, and which searches pass nodes to which. `progresses` may
/// not yet show the moves of the `previous` plan, so the searches that took part in those are left
/// out.
RoundPlan plan_round(std::span<const SearchProgress> progresses, std::int64_t root_work,
                     const RoundPlan& previous);

/// Splits a number of nodes evenly. What does not divide goes first to searches with open nodes.
std::vector<std::int64_t> share_nodes(std::span<const SearchProgress> progresses,
                                      std::int64_t nodes);

}  // namespace loxia
