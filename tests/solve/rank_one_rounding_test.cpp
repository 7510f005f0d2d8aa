#include "presolve/rank_one_rounding.hpp"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <algorithm>

#include "loxia/conic_solver.hpp"
#include "loxia/io.hpp"
#include "loxia/solve.hpp"
#include "model/standard_form.hpp"
#include "support/enumeration.hpp"
#include "support/random.hpp"
#include "support/scratch_folder.hpp"
#include "support/seeds.hpp"
#include "support/sketch.hpp"

namespace loxia::test {
namespace {

enum class Corner { Variable, Constant };

// [I + sum of w v v', f; f', t] with its rows rotated. The weights w rise or fall with integers,
// and the first two have the same v, so that only the rounding tells some points apart.
Model rounded_regression(std::uint64_t seed, int digits, Corner kind = Corner::Variable,
                         double load = 1) {
  constexpr int kTerms = 5;
  Random random(seed);
  Sketch sketch;
  const int order = random.integer(8, 9);
  const int corner = random.integer(0, order - 1);
  const auto written = [&](double value) {
    return std::stod(fmt::format("{:.{}g}", value, digits));
  };
  std::vector<Affine> members(order * (order + 1) / 2);
  std::vector<double> v(order);
  Affine count;
  for (int k = 0; k < kTerms; ++k) {
    const double cost = kind == Corner::Constant ? random.uniform(1, 2) : 0;
    const Affine z = sketch.integer(k == 2 ? -1 : 0, 1, cost);
    count = count + z;
    for (int i = 0; i < order && k != 1; ++i)
      v[i] = random.chance(0.8) ? random.uniform(-1.5, 1.5) : 0;
    const double slope = k == 1 ? 1 + 1e-4 : k == 2 ? 0.02 : k == 3 ? -0.02 : 1;
    for (int i = 0, member = 0; i < order; ++i) {
      for (int j = 0; j <= i; ++j, ++member) {
        const double value = written(slope * v[i] * v[j]);
        if (i != corner && j != corner && std::abs(value) > std::pow(10, -digits))
          members[member] = members[member] + value * z;
      }
    }
  }
  sketch.at_most(count, 2);
  double norm = 0;
  for (int i = 0, member = 0; i < order; ++i) {
    for (int j = 0; j <= i; ++j, ++member) {
      if ((i == corner) == (j == corner)) {
        members[member].constant = i == j && i != corner ? 1 : 0;
      } else {
        members[member].constant = load * random.normal();
        norm += members[member].constant * members[member].constant;
      }
    }
  }
  members[corner * (corner + 3) / 2] = kind == Corner::Variable
                                           ? sketch.continuous(-kInfinity, kInfinity, 1)
                                           : Affine{{}, 0.8 * norm};
  sketch.cone(ConeKind::Psd, members);
  return sketch.model;
}

std::int64_t successes(const Result& result, std::string_view name) {
  const auto found = std::ranges::find(result.statistics, name, &Statistic::name);
  return found == result.statistics.end() ? 0 : found->successes;
}

TEST(RankOneRounding, OnlyAddsToTheMatrix) {
  int applied = 0;
  for (int seed = 0; seed < seed_count(20); ++seed) {
    SCOPED_TRACE(seed);
    const StandardForm form(rounded_regression(seed, 5 + seed % 3));
    const Problem& given = form.problem();
    const auto rounded = round_to_rank_one(given);
    if (!rounded) continue;
    ++applied;
    Random random(seed);
    std::vector<double> x(given.column_count());
    std::vector<double> before;
    std::vector<double> gain;
    for (int trial = 0; trial < 20; ++trial) {
      for (int j = 0; j < std::ssize(x); ++j) x[j] = random.integer(j == 2 ? -1 : 0, 1);
      given.member_values(given.cones[0], x, before);
      rounded->problem.member_values(rounded->problem.cones[0], x, gain);
      for (std::size_t k = 0; k < gain.size(); ++k) gain[k] -= before[k];
      EXPECT_LE(given.cones[0].cone->violation(gain), 1e-13);
    }
  }
  EXPECT_GT(2 * applied, seed_count(20));
}

TEST(RankOneRounding, LeavesExactCoarseAndBadlyScaledDataAlone) {
  EXPECT_FALSE(
      round_to_rank_one(StandardForm(rounded_regression(1, 6, Corner::Variable, 1e6)).problem()));
  for (const int digits : {1, 16})
    EXPECT_FALSE(round_to_rank_one(StandardForm(rounded_regression(1, digits)).problem()));
}

TEST(RankOneRounding, KeepsTheOptimumToATightGap) {
  std::int64_t cuts = 0;
  for (int seed = 0; seed < seed_count(12); ++seed) {
    SCOPED_TRACE(seed);
    const Model model =
        rounded_regression(seed, 5, seed % 3 == 2 ? Corner::Constant : Corner::Variable);
    const Enumeration truth = enumerate(model);
    const Result result =
        solve(model, {.rel_gap = 1e-6, .method = seed % 2 == 0 ? "conic-tree" : "oa-tree"});
    EXPECT_TRUE(agrees(model, result, truth));
    if (truth.status != Status::Optimal) continue;
    EXPECT_NEAR(result.objective.value(), truth.objective, 2e-6 * std::abs(truth.objective));
    EXPECT_GT(successes(result, "psd-rank-one"), 0);
    cuts += successes(result, "rank-one-rounding");
  }
  EXPECT_GT(cuts, 0);
}

class FailsWithoutPsdCone final : public ConicSolver {
 public:
  std::string name() const override { return "FailsWithoutPsdCone"; }
  bool supports(ConeKind /*kind*/) const override { return true; }
  ConicSolution solve(const ConicProblem& problem, const ConicSettings& settings) override {
    if (std::ranges::count(problem.cones, ConeKind::Psd, &ConicBlock::kind) == 0)
      return {ConicStatus::Failed};
    return builtin_conic_solver()->solve(problem, settings);
  }
};

TEST(RankOneRounding, StartsOverOnTheGivenProblemWithTheNodesThatAreLeft) {
  int restarts = 0;
  Hooks hooks;
  hooks.log = [&](std::string_view line) { restarts += line.find("starts over") != line.npos; };
  hooks.conic_solver = std::make_shared<FailsWithoutPsdCone>();
  const Model model = rounded_regression(1, 6);
  Options options{.method = "conic-tree"};
  const Result result = solve(model, options, hooks);
  EXPECT_TRUE(agrees(model, result, enumerate(model)));
  options.node_limit = result.nodes - 1;
  EXPECT_LE(solve(model, options, hooks).nodes, options.node_limit);
  EXPECT_EQ(restarts, 2);
}

TEST(RankOneRounding, RaisesNoFalseAlarmForADebugSolution) {
  const ScratchFolder folder;
  const std::string path = folder.path("optimum.sol");
  std::int64_t cuts = 0;
  for (int seed = 0; seed < seed_count(6); ++seed) {
    SCOPED_TRACE(seed);
    const Model model = rounded_regression(seed, 5);
    const Enumeration truth = enumerate(model);
    write_solution(model, truth.points.at(0).x, path);
    const Result result = solve(model, {.method = seed % 2 == 0 ? "conic-tree" : "oa-tree",
                                        .disable = "rounding,diving,exchange,rens,rins",
                                        .debug_solution = path});
    EXPECT_TRUE(agrees(model, result, truth));
    cuts += successes(result, "rank-one-rounding");
  }
  EXPECT_GT(cuts, 0);
}

TEST(RankOneRounding, SeesAViolationBesideALargeCorner) {
  for (int seed = 0; seed < seed_count(4); ++seed) {
    SCOPED_TRACE(seed);
    const double truth = enumerate(rounded_regression(seed, 5)).objective * 4e6;
    const Result result =
        solve(rounded_regression(seed, 5, Corner::Variable, 2e3), {.time_limit = 60});
    ASSERT_EQ(result.status, Status::Optimal);
    EXPECT_NEAR(*result.objective, truth, 1e-5 * truth);
  }
}

TEST(RankOneRounding, ReadsBoundsThatAreWrittenAsRows) {
  Model model = rounded_regression(1, 6);
  model.set_bounds(0, -kInfinity, 1);
  EXPECT_FALSE(round_to_rank_one(StandardForm(model).problem()));
  model.add_row({{{0, -2}}, -kInfinity, 0});
  EXPECT_TRUE(round_to_rank_one(StandardForm(model).problem()));
}

TEST(RankOneRounding, KeepsTheLazyRowsOfTheUser) {
  for (int seed = 0; seed < seed_count(4); ++seed) {
    SCOPED_TRACE(seed);
    Model model = rounded_regression(seed, 6);
    const std::vector<Row> rows{{{{0, 1}, {1, 1}}, -kInfinity, 0}, {{{4, 1}}, -kInfinity, 0}};
    Hooks hooks;
    hooks.lazy_rows = [&](std::span<const double> x) {
      if (x[0] + x[1] > 0.5) return std::vector{rows[0]};
      return x[4] > 0.5 ? std::vector{rows[1]} : std::vector<Row>();
    };
    const Result result = solve(model, {}, hooks);
    for (const Row& row : rows) model.add_row(row);
    EXPECT_TRUE(agrees(model, result, enumerate(model)));
  }
}

}  // namespace
}  // namespace loxia::test
