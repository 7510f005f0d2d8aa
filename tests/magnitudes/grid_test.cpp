#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <string>

#include "magnitudes/grid_model.hpp"
#include "model/standard_form.hpp"
#include "oa/cone_cuts.hpp"
#include "presolve/presolve.hpp"
#include "support/random.hpp"
#include "support/seeds.hpp"
#include "support/surroundings.hpp"
#include "tree/lp/outer_lp.hpp"
#include "tree/propagation/propagation.hpp"
#include "tree/separators/milp_cuts.hpp"
#include "tree/separators/separator.hpp"

// No step may lose a feasible point of the grid. The steps get the data as they are, in no units of
// the solver's choosing.

namespace loxia::test {
namespace {

using Values = std::vector<double>;

// By how much x misses sign * (entries'x) <= sign * side, beyond the last digits of the terms.
double real_miss(SparseView entries, double sign, double side, const Values& x) {
  if (std::isinf(side)) return -kInfinity;
  double size = std::abs(side);
  for (const Entry& e : entries) size += std::abs(e.value * x[e.index]);
  return sign * (dot(entries, x) - side) - 1e-13 * size;
}

// The presolved point, with no number where presolve has added a column.
Values presolved_point(const Presolved& presolved, const Values& x) {
  Values y(presolved.problem.column_count(), std::nan(""));
  for (int j = 0; j < y.size(); ++j) {
    if (const int source = presolved.postsolve.original_column(j); source >= 0) y[j] = x[source];
  }
  return y;
}

// A constraint on an added column gives no number, and passes.
testing::AssertionResult admits(const Presolved& presolved, const GridModel& grid,
                                const Values& x) {
  const Problem& problem = presolved.problem;
  Values y = presolved_point(presolved, x);
  for (int j = 0; j < y.size(); ++j) {
    if (std::isnan(y[j])) continue;
    const double unit = grid.units[presolved.postsolve.original_column(j)];
    const double miss = std::max(problem.lower[j] - y[j], y[j] - problem.upper[j]);
    if (miss > 1e-9 * std::max(unit, 1.0))
      return testing::AssertionFailure() << "bound " << j << " by " << miss;
  }
  for (int i = 0; i < problem.rows.size(); ++i) {
    const double miss = std::max(real_miss(problem.rows[i], 1, problem.row_upper[i], y),
                                 real_miss(problem.rows[i], -1, problem.row_lower[i], y));
    if (miss > 2e-8) return testing::AssertionFailure() << "row " << i << " by " << miss;
  }
  Values members;
  for (const ConeBlock& block : problem.cones) {
    problem.member_values(block, y, members);
    double size = 0;
    for (int k = block.first; k < block.first + block.size(); ++k) {
      size += std::abs(problem.member_constant[k]);
      for (const Entry& e : problem.members[k]) size += std::abs(e.value * y[e.index]);
    }
    const double miss = block.cone->violation(members);
    if (miss > 2e-8 + 1e-13 * size) return testing::AssertionFailure() << "cone by " << miss;
  }
  for (double& value : y) value = std::isnan(value) ? 0 : value;
  const Values restored = presolved.postsolve.restore(y);
  const bool is_whole =
      std::ranges::none_of(presolved_point(presolved, x), [](double v) { return std::isnan(v); });
  for (int j = 0; j < x.size() && is_whole; ++j) {
    if (grid.model.variables()[j].integer && restored[j] != x[j]) {
      return testing::AssertionFailure() << "integer " << j << " becomes " << restored[j];
    }
  }
  return testing::AssertionSuccess();
}

Presolved presolved_as_given(const GridModel& grid, bool dual_reductions) {
  Statistics statistics;
  return presolve(StandardForm(grid.model).problem(),
                  {.dual_reductions = dual_reductions, .techniques = Techniques("scaling")}, Stop(),
                  statistics);
}

TEST(MixedMagnitudes, PresolveKeepsEveryPoint) {
  for (int seed = 0; seed < seed_count(1500); ++seed) {
    const GridModel grid = grid_model(seed, seed % 2 == 1);
    const Presolved presolved = presolved_as_given(grid, false);
    EXPECT_FALSE(presolved.infeasible) << "seed " << seed;
    for (const Values& x : presolved.infeasible ? std::vector<Values>() : grid.points) {
      const testing::AssertionResult kept = admits(presolved, grid, x);
      EXPECT_TRUE(kept) << "seed " << seed << " at " << testing::PrintToString(x);
      if (!kept) break;
    }
  }
}

// The least cost over the presolved bounds is a bound on the optimum.
TEST(MixedMagnitudes, DualReductionsKeepTheOptimum) {
  for (int seed = 0; seed < seed_count(1500); ++seed) {
    const GridModel grid = grid_model(seed, seed % 2 == 1);
    const Presolved presolved = presolved_as_given(grid, true);
    EXPECT_FALSE(presolved.infeasible) << "seed " << seed;
    if (presolved.infeasible) continue;
    const Problem given = StandardForm(grid.model).problem();
    double best = kInfinity;
    for (const Values& x : grid.points) best = std::min(best, given.objective(x));
    const Problem& problem = presolved.problem;
    std::vector<Entry> cost;
    for (int j = 0; j < problem.column_count(); ++j) {
      if (problem.cost[j] != 0) cost.push_back({j, problem.cost[j]});
    }
    EXPECT_LE(safe_activity_range(cost, problem.cost_constant, problem.lower, problem.upper).lower,
              best + 1e-2 + 1e-9 * std::abs(best))
        << "seed " << seed;
  }
}

TEST(MixedMagnitudes, PropagationKeepsEveryPoint) {
  for (int seed = 0; seed < seed_count(1000); ++seed) {
    const GridModel grid = grid_model(seed, seed % 2 == 1);
    const Problem problem = StandardForm(grid.model).problem();
    Surroundings surroundings;
    Propagation propagation(problem, surroundings.environment);
    const Domain& domain = propagation.domain();
    Random random(seed);
    const Values& x = grid.points[random.integer(0, static_cast<int>(grid.points.size()) - 1)];
    bool kept = !domain.is_empty();
    for (int k = 0; k < x.size() && kept; ++k) {
      const int column = (k + seed) % problem.column_count();
      propagation.domain().fix(column, x[column]);
      kept = propagation.propagate();
      for (int j = 0; j < x.size(); ++j)
        kept = kept && domain.lower()[j] <= x[j] && x[j] <= domain.upper()[j];
    }
    EXPECT_TRUE(kept) << "seed " << seed << " at " << testing::PrintToString(x);
  }
}

testing::AssertionResult keep_the_points(std::vector<Cut> cuts, const GridModel& grid) {
  for (Cut& cut : cuts) {
    normalize_cut(cut);
    for (const Values& x : grid.points) {
      if (const double miss = real_miss(cut.entries, -1, cut.lower, x); miss > 1e-12) {
        return testing::AssertionFailure()
               << "a cut misses " << testing::PrintToString(x) << " by " << miss;
      }
    }
  }
  return testing::AssertionSuccess();
}

TEST(MixedMagnitudes, MilpCutsKeepEveryPoint) {
  int count = 0;
  for (int seed = 0; seed < seed_count(1500); ++seed) {
    const GridModel grid = grid_model(seed, false);
    const Problem problem = StandardForm(grid.model).problem();
    Surroundings surroundings;
    OuterLp lp(problem, surroundings.environment);
    MilpCuts milp_cuts(problem, surroundings.environment);
    for (int round = 0; round < 4 && lp.solve({}) == LpStatus::Optimal; ++round) {
      const Values x(lp.solver().primal().begin(), lp.solver().primal().end());
      std::vector<Cut> cuts;
      milp_cuts.separate(lp, x, cuts);
      EXPECT_TRUE(keep_the_points(cuts, grid)) << "seed " << seed;
      for (const Cut& cut : cuts) lp.add_cut(std::make_shared<SharedCut>(cut));
      count += static_cast<int>(cuts.size());
    }
  }
  EXPECT_GE(count, seed_count(300));
}

TEST(MixedMagnitudes, ConeCutsKeepEveryPoint) {
  for (int seed = 0; seed < seed_count(500); ++seed) {
    const GridModel grid = grid_model(seed, true);
    const Problem problem = StandardForm(grid.model).problem();
    Surroundings surroundings;
    const Formulation formulation(problem, false);
    ConeCuts cone_cuts(formulation, CutSettings(surroundings.options));
    const auto separators = make_separators(SeparatorRole::Cones, problem, {});
    OuterLp lp(problem, surroundings.environment);
    Random random(seed);
    std::vector<Cut> cuts;
    for (int cone = 0; cone < cone_cuts.cone_count(); ++cone) {
      cone_cuts.initial_cuts(cone, cuts);
      for (const double distance : {1e-9, 1e-3, 1.0}) {
        Values x = grid.points[random.integer(0, static_cast<int>(grid.points.size()) - 1)];
        for (int j = 0; j < x.size(); ++j) {
          x[j] = std::clamp(x[j] + distance * grid.units[j] * random.normal(), problem.lower[j],
                            problem.upper[j]);
        }
        cone_cuts.separation_cuts(cone, x, 0, cuts);
        SeparationRound round{lp, x};
        for (const NamedSeparator& named : separators) named.separator->separate(round);
        cuts.insert(cuts.end(), round.cuts.begin(), round.cuts.end());
      }
    }
    EXPECT_TRUE(keep_the_points(cuts, grid)) << "seed " << seed;
  }
}

}  // namespace
}  // namespace loxia::test
