// What goes into a search and what comes out of it is in the user's units.

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "disguises/expressions.hpp"
#include "disguises/raw_units.hpp"
#include "disguises/verdict.hpp"
#include "support/draft.hpp"
#include "support/epigraph_models.hpp"
#include "support/market_split.hpp"
#include "support/scratch_folder.hpp"
#include "support/seeds.hpp"

namespace loxia::test {
namespace {

constexpr int kEpigraphIntegers = 3;

// Epigraph models in raw units, and every third with its integers shifted.
struct RawCase {
  explicit RawCase(int seed) : RawCase(seed, epigraph_model(atom(seed), seed)) {}
  RawCase(int seed, const Model& model)
      : subject(model), raw(in_raw_units(model, seed, seed % 3 == 0 ? 1e6 : 0)) {}

  static Atom atom(int seed) {
    using enum Atom;
    const Atom atoms[] = {SumOfSquares, Exponentials, Quadratic, LeastEigenvalue, Reciprocals};
    return atoms[seed % std::size(atoms)];
  }

  void expect_right(const Result& result) const {
    const Verdict verdict = judge(subject, raw, result);
    EXPECT_EQ(verdict.kind, Verdict::Right) << verdict.reason;
  }

  void expect_solution(const Solution& solution) const {
    const PointCheck point = check(subject.model, raw.clean_point(solution.x));
    EXPECT_LE(point.severity, 10) << point.worst;
    EXPECT_NEAR(raw.clean_value(solution.objective), point.objective, tolerance());
  }

  double tolerance() const { return 1e-4 * subject.size(); }

  Subject subject;
  Disguised raw;
};

TEST(RawUnits, CallbacksAndThePoolShowTheUsersPointsAndValues) {
  int values_seen = 0;
  int runners_up = 0;
  for (int seed = 0; seed < seed_count(20); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    const RawCase c(seed);
    const double best = c.subject.truth.objective;
    std::vector<double> last;
    Hooks hooks;
    hooks.incumbent = [&](const Solution& solution) {
      c.expect_solution(solution);
      last = solution.x;
    };
    Progress final_line;
    hooks.progress = [&](const Progress& line) {
      EXPECT_LE(line.bound ? c.raw.clean_value(*line.bound) : best, best + c.tolerance());
      EXPECT_GE(line.objective ? c.raw.clean_value(*line.objective) : best, best - c.tolerance());
      final_line = line;
    };
    const Result result = solve(c.raw.model, {.node_limit = 5000, .pool_size = 5}, hooks);
    c.expect_right(result);
    EXPECT_EQ(last, result.x);
    if (final_line.objective && result.objective) {
      ++values_seen;
      EXPECT_NEAR(c.raw.clean_value(*final_line.objective), best, c.tolerance());
    }
    for (const Solution& solution : result.pool) c.expect_solution(solution);
    runners_up += result.pool.size() > 1 ? 1 : 0;
  }
  EXPECT_GT(values_seen, seed_count(5));
  EXPECT_GT(runners_up, 0);
}

TEST(RawUnits, LazyRowsSeeAndCutTheUsersPoints) {
  for (int seed = 0; seed < seed_count(15); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    // The last row cuts the optimum off, and is known only to the callback. Its variables are
    // nonnegative, and a reward keeps the continuous one away from zero.
    Model model = epigraph_model(RawCase::atom(seed), 2 * seed);
    model.set_cost(kEpigraphIntegers, -20);
    Row cut{{{0, 1}, {1, 1}, {2, 1}, {kEpigraphIntegers, 2}}};
    cut.upper = 0.6 * value_at({cut.terms}, enumerate(model).points.at(0).x);
    model.add_row(cut);
    const RawCase c(seed, model);
    Draft known(c.raw.model);
    const Row lazy = known.rows.back();
    known.rows.pop_back();
    const Model partial = known.model();
    Hooks hooks;
    hooks.lazy_rows = [&](std::span<const double> x) {
      EXPECT_TRUE(check(partial, x).feasible);
      return std::vector{lazy};
    };
    c.expect_right(solve(partial, {.node_limit = 5000}, hooks));
  }
}

TEST(RawUnits, AStartIsTheFirstIncumbent) {
  for (int seed = 0; seed < seed_count(20); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    const RawCase c(seed);
    // A middling point, which the search would not meet first. Half the starts are partial.
    const Solution& given = c.subject.truth.points.at(c.subject.truth.points.size() / 2);
    std::vector<double> start(given.x.size(), std::numeric_limits<double>::quiet_NaN());
    for (int j = 0; j < (seed % 4 < 2 ? kEpigraphIntegers : start.size()); ++j) {
      const Disguised::Image& image = c.raw.images[j];
      start[image.variable] = image.origin + given.x[j] / image.unit;
    }
    std::vector<Solution> found;
    const Hooks hooks{.incumbent = [&](const Solution& solution) { found.push_back(solution); },
                      .starts = {start}};
    c.expect_right(solve(c.raw.model, {.node_limit = 5000}, hooks));
    if (found.empty()) continue;
    const std::vector<double> first = c.raw.clean_point(found[0].x);
    EXPECT_TRUE(std::equal(first.begin(), first.begin() + kEpigraphIntegers, given.x.begin()));
    EXPECT_NEAR(c.raw.clean_value(found[0].objective), given.objective,
                1e-4 * (1 + std::abs(given.objective)));
  }
}

TEST(RawUnits, ASearchResumesFromItsCheckpoints) {
  int legs = 0;
  for (int seed = 0; seed < seed_count(6); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    const RawCase c(seed, market_split(7, 3, seed));
    const ScratchFolder folder;
    Options options{.node_limit = 3, .checkpoint = folder.path("search")};
    Result result = solve(c.raw.model, options);
    options.resume = options.checkpoint;
    options.node_limit = 8;
    for (int leg = 0; result.status == Status::NodeLimit && leg < 200; ++leg, ++legs) {
      const Verdict verdict = judge(c.subject, c.raw, result);
      EXPECT_NE(verdict.kind, Verdict::Wrong) << verdict.reason;
      for (const Solution& solution : result.pool) c.expect_solution(solution);
      options.presolve = leg % 3 != 1;
      result = solve(c.raw.model, options);
    }
    c.expect_right(result);
  }
  EXPECT_GT(legs, seed_count(3));
}

Disguised with_objective_unit(const Model& model, double unit) {
  Random random;
  return apply_disguise(model, {.objective_unit = unit}, random);
}

TEST(ObjectiveUnits, DoNotChangeThePoint) {
  for (int seed = 0; seed < seed_count(20); ++seed) {
    const Model with_integers = epigraph_model(RawCase::atom(seed), seed);
    const Model model = seed % 4 == 0 ? relaxed(with_integers) : with_integers;
    const Result plain = solve(model);
    ASSERT_EQ(plain.status, Status::Optimal);
    for (const double unit : {1e-9, 1e9}) {
      SCOPED_TRACE(::testing::Message() << "seed " << seed << ", unit " << unit);
      const Result scaled = solve(with_objective_unit(model, unit).model, {.node_limit = 5000});
      EXPECT_EQ(scaled.status, Status::Optimal);
      if (scaled.status != Status::Optimal) continue;
      EXPECT_NEAR(*scaled.objective / unit, *plain.objective,
                  2e-5 * (0.1 + std::abs(*plain.objective)));
      // A continuous variable is only as accurate as the root of the gap.
      for (int j = 0; j <= kEpigraphIntegers; ++j) EXPECT_NEAR(scaled.x[j], plain.x[j], 1e-2);
    }
  }
}

// The misses of a market split are below 1,000, and its bound stays at zero for long.
TEST(ObjectiveUnits, AreTheUnitsOfTheUsersAbsoluteGap) {
  const Subject subject(market_split(9, 3, 1));
  for (const double unit : {1e-9, 1.0, 1e9}) {
    SCOPED_TRACE(::testing::Message() << "unit " << unit);
    const Model model = with_objective_unit(subject.model, unit).model;
    const Result tight = solve(model, {.rel_gap = 0, .abs_gap = 1e-3 * unit});
    ASSERT_EQ(tight.status, Status::Optimal);
    EXPECT_LE((*tight.objective - tight.bound.value()) / unit, 1.001e-3);
    EXPECT_NEAR(*tight.objective / unit, subject.truth.objective, 1.001e-3);

    const Result loose = solve(model, {.rel_gap = 0, .abs_gap = 1e3 * unit});
    ASSERT_EQ(loose.status, Status::Optimal);
    EXPECT_LT(loose.nodes, tight.nodes);
    EXPECT_GT((*loose.objective - loose.bound.value()) / unit, 0.1);
  }
}

}  // namespace
}  // namespace loxia::test
