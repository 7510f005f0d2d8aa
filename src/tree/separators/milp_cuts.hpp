#pragma once

#include <optional>
#include <span>
#include <vector>

#include "support/technique_context.hpp"
#include "tree/separators/separator.hpp"

namespace loxia {

/// Runs the separators of the role `Rows`, and selects among their cuts. The cuts hold for
/// every point within the LP's global bounds that satisfies the rows and cones and is integral.
class MilpCuts {
 public:
  /// `problem` is the LP's. If `quick`, little is invested in work that pays only in a long search.
  MilpCuts(const Problem& problem, const TechniqueContext& solve, bool quick = false);

  /// Appends tidy, normalized cuts that the LP's optimal solution x violates.
  void separate(OuterLp& lp, std::span<const double> x, std::vector<Cut>& cuts);
  /// The last cuts gained too little, so no separator has earned more than its usual work.
  void note_stall();

 private:
  /// A separator that gets no cut selected sits out some rounds, twice as many each time. One
  /// that gets some selected, and has used most of its work, gets twice as much.
  struct Family {
    std::unique_ptr<Separator> separator;
    Statistic* counter = nullptr;
    std::int64_t work = 0;  ///< What it may spend in one round.
    int boost = 1;          ///< A factor on that.
    bool ran_out = false;
    int failures = 0;
    int rest = 0;
  };

  bool update_implications(const OuterLp& lp, std::span<const double> x);
  void run_families(std::span<Family* const> due, SeparationRound& round, std::vector<Cut>& cuts);

  const Problem& problem_;
  TechniqueContext solve_;
  Statistic& probing_counter_;
  std::vector<Family> families_;
  std::optional<Implications> implications_;
  Random random_;
  int most_boost_;
  int longest_cut_;
  std::int64_t probing_work_;  ///< What is left for probing.
};

}  // namespace loxia
