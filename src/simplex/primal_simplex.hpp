#pragma once

#include <vector>

#include "simplex/buffers.hpp"
#include "simplex/pivot_budget.hpp"
#include "simplex/vertex.hpp"
#include "support/random.hpp"

namespace loxia::simplex {

/// The primal simplex method with Devex pricing, from a feasible vertex. It removes the dual
/// infeasibilities that appear when shifted costs are put back.
class PrimalSimplex {
 public:
  explicit PrimalSimplex(Vertex& vertex) : vertex_(vertex) {}

  /// `Optimal` means only that this method can do no more: the vertex must be settled and checked.
  LpStatus run(PivotBudget& budget);

  /// After `Unbounded`: an improving ray, by variable.
  SparseView ray() const { return column_; }

 private:
  /// The basic variable that first reaches a bound; negative if none does.
  struct Block {
    Entry leaving{.index = -1};
    double step = kInfinity;
  };

  int choose_entering();
  Block ratio_test(double sign);
  /// False if the factors are too inaccurate.
  bool pivot(int entering, double sign, Block block);

  Vertex& vertex_;
  Random random_;
  std::vector<double> weights_;
  EntryBuffer row_;
  EntryBuffer column_;
  int degenerate_pivots_ = 0;
};

}  // namespace loxia::simplex
