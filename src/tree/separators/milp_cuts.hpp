#pragma once

#include <optional>
#include <span>
#include <vector>

#include "method/environment.hpp"
#include "tree/separators/aggregation.hpp"
#include "tree/separators/disjunctions.hpp"

namespace loxia {

/// Runs the separators that work on the LP's rows, and selects among their cuts. The cuts hold for
/// every point within the LP's global bounds that satisfies the rows and cones and is integral.
class MilpCuts {
 public:
  /// `problem` is the LP's. If `quick`, little is invested in work that pays only in a long search.
  MilpCuts(const Problem& problem, const Environment& environment, bool quick = false);

  /// Appends tidy, normalized cuts that the LP's optimal solution x violates.
  void separate(LpRelaxation& lp, std::span<const double> x, std::vector<Cut>& cuts);

 private:
  struct Round;
  /// A separator that gets no cut selected sits out some rounds, twice as many each time.
  struct Family {
    void (*separate)(Round&) = nullptr;
    Statistic* counter = nullptr;
    std::int64_t work = 0;  ///< What it may spend in one round.
    int failures = 0;
    int rest = 0;
  };

  bool update_implications(const LpRelaxation& lp, std::span<const double> x);
  void run_families(std::span<Family* const> due, Round& round, std::vector<Cut>& cuts);

  const Problem& problem_;
  const Environment& environment_;
  Statistic& probing_counter_;
  std::vector<Family> families_;
  std::optional<Implications> implications_;
  DisjunctionSeparator disjunctions_;
  Random random_;
  int longest_cut_;
  std::int64_t probing_work_;  ///< What is left for probing.
};

}  // namespace loxia
