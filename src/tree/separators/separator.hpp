#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "support/techniques.hpp"
#include "tree/separators/aggregation.hpp"

namespace loxia {

/// When a separator runs, and what becomes of its cuts.
enum class SeparatorRole {
  /// With every round of cone cuts. Its cuts stand in for cones, so all that are violated are kept.
  Cones,
  /// In rounds of their own, mostly at the root. Its cuts compete for a place in the LP, and it
  /// sits out some rounds whenever none of them wins.
  Rows,
};

/// What the separators of the role `Rows` share in one round.
class RowTools {
 public:
  RowTools(const LpPoint& point, Implications& known, int longest_cut, const Stop& stop,
           Random& generator)
      : implications(known), collector(point, longest_cut, stop), random(generator) {}

  /// Sums of rows to round; made when first asked for.
  const std::vector<AggregationPath>& paths();

  Implications& implications;
  /// Takes the cuts, and keeps the account of work.
  CutCollector collector;
  Random& random;

 private:
  std::optional<std::vector<AggregationPath>> paths_;
};

/// One call of the separators of one role, at an optimal solution of the LP.
struct SeparationRound {
  OuterLp& lp;
  std::span<const double> x;
  /// For the role `Rows`; null for the other.
  RowTools* rows = nullptr;
  /// For the role `Cones`: where its cuts and its counted work go.
  std::vector<Cut> cuts;
  std::int64_t work = 0;
};

/// A family of cuts that use integrality. Its cuts hold in the whole tree: for every point within
/// the LP's global bounds that satisfies the rows and cones and is integral.
class Separator {
 public:
  virtual ~Separator() = default;

  /// Finds cuts that the round's solution violates.
  virtual void separate(SeparationRound& round) = 0;
  /// In a long search it may spend this multiple of the usual work in one round.
  virtual int work_factor() const { return 1; }
};

/// Each makes its separator for the LP's problem, or returns null if it has no use there.
#define LOXIA_SEPARATOR(id, name, make, role, summary) \
  std::unique_ptr<Separator> make(const Problem& problem);
#include "support/registry.inc"

struct NamedSeparator {
  Technique technique;
  std::unique_ptr<Separator> separator;
};

/// Those of the registry that have this role, are enabled and apply.
std::vector<NamedSeparator> make_separators(SeparatorRole role, const Problem& problem,
                                            const Techniques& techniques);

}  // namespace loxia
