#include "conic/box_solver.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include <algorithm>
#include "conic/certify/dual_check.hpp"
#include "model/standard_form.hpp"
#include "relaxation_checks.hpp"
#include "support/disguise.hpp"
#include "support/random_models.hpp"
#include "support/seeds.hpp"

namespace loxia::test {
namespace {

using Answer = BoxResult;
using enum BoxStatus;

Answer solve_once(const Problem& problem, const Bounds& box, const BoxLimits& limits = {}) {
  return BoxSolver(problem).solve(box.lower, box.upper, limits, Stop());
}

Answer solve_checked(const Problem& problem, const BoxLimits& limits = {}) {
  const Bounds box{problem.lower, problem.upper};
  Answer result = solve_once(problem, box, limits);
  if (!result.reduced_costs.empty()) expect_valid_multipliers(problem, box, result);
  return result;
}

void add_row(Problem& problem, const std::vector<Entry>& entries, double lower, double upper) {
  problem.add_row(entries, lower, upper);
}

/// Each member is one column, or a constant where the index is negative.
void add_cone(Problem& problem, ConePtr cone, const std::vector<Entry>& members) {
  problem.add_cone(std::move(cone));
  for (const Entry& e : members) {
    problem.add_member(SparseView(&e, e.index < 0 ? 0 : 1), e.index < 0 ? e.value : 0);
  }
}

TEST(Relaxation, NodesOfRandomModelsGetCheckedAnswersThatAgreeWithAFreshSolve) {
  int solves = 0;
  int unsolved = 0;
  int short_of_bound = 0;
  for (int seed = 0; seed < seed_count(300); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Model model = seed % 5 == 0 ? binary_model(seed) : random_model(seed);
    const StandardForm plain(model);
    const StandardForm scaled(disguised(model, {.repeat_rows = true, .rescale = 100}, random));
    BoxSolver relaxation(scaled.problem());
    for (int node = 0; node < 6; ++node, ++solves) {
      SCOPED_TRACE(node);
      Random same = random;
      const Bounds box = random_node(scaled.problem(), random);
      const Answer& result = relaxation.solve(box.lower, box.upper, {}, Stop());
      const Answer fresh = solve_once(plain.problem(), random_node(plain.problem(), same));
      if (!result.reduced_costs.empty()) expect_valid_multipliers(scaled.problem(), box, result);
      if (fresh.status == Optimal) {
        EXPECT_LE(result.bound, fresh.objective + 1e-6 * (1 + std::abs(fresh.objective)));
      }
      if (result.status == Failed || fresh.status == Failed) {
        ++unsolved;
      } else if (result.status == Optimal) {
        EXPECT_NEAR(result.bound, fresh.objective, 1e-6 * (1 + std::abs(fresh.objective)));
        unsolved += scaled.problem().violation(result.x) > 1e-6;
        short_of_bound += result.dual_value < result.bound - 1e-6 * (1 + std::abs(result.bound));
      } else {
        EXPECT_TRUE(fresh.status == Infeasible || fresh.status == Unbounded);
      }
    }
  }
  EXPECT_LE(unsolved, solves / 200);
  EXPECT_LE(short_of_bound, solves / 20);
}

TEST(Relaxation, EveryEarlyStopLeavesATrueBound) {
  int cut_off = 0;
  int loose_optima = 0;
  int optima = 0;
  for (int seed = 0; seed < seed_count(150); ++seed) {
    SCOPED_TRACE(seed);
    const StandardForm form(random_model(seed));
    const Answer exact = solve_checked(form.problem());
    if (exact.status != Optimal || exact.iterations == 0) continue;
    ++optima;
    const double size = 1 + std::abs(exact.objective);
    const double cutoff = exact.objective - 0.1 * size;
    const Answer early = solve_checked(form.problem(), {.cutoff = cutoff});
    const Answer loose = solve_checked(form.problem(), {.tolerance = 1e-4});
    const Answer brief = solve_checked(form.problem(), {.iterations = 3});
    EXPECT_GE(early.bound, cutoff);
    cut_off += early.iterations < exact.iterations;
    loose_optima += loose.status == Optimal;
    EXPECT_LE(brief.iterations, 3);
    for (const Answer* result : {&early, &loose, &brief}) {
      EXPECT_LE(result->bound, exact.objective + 1e-7 * size);
    }
  }
  EXPECT_GE(cut_off, 0.8 * optima);
  EXPECT_GE(loose_optima, 0.98 * optima);
}

TEST(Relaxation, ObeysTheStop) {
  const StandardForm form(binary_model(1));
  const Problem& problem = form.problem();
  const Stop stop;
  stop.request(Status::Interrupted);
  EXPECT_EQ(BoxSolver(problem).solve(problem.lower, problem.upper, {}, stop).status, Stopped);
}

// Minimize t - 3 x with 2 t y >= x^2 and x <= 10 y, at y = 0. Switching on is worth 4.5 y.
TEST(Relaxation, ASwitchedOffConeGetsItsPerspectiveTangent) {
  Problem problem;
  const int t = problem.add_column(0, kInfinity, 1);
  const int x = problem.add_column(0, kInfinity, -3);
  const int y = problem.add_column(0, 0);
  add_row(problem, {{x, 1}, {y, -10}}, -kInfinity, 0);
  add_cone(problem, rotated_cone(3), {{t, 1}, {y, 1}, {x, 1}});
  const Answer result = solve_checked(problem);
  EXPECT_EQ(result.status, Optimal);
  EXPECT_EQ(result.iterations, 0);
  EXPECT_EQ(result.member_duals, (std::vector<double>{1, 4.5, -3}));
  EXPECT_EQ(result.reduced_costs[y], -4.5);
  EXPECT_NEAR(result.dual_value, 0, 1e-12);
}

TEST(Relaxation, AFaceWithoutAMultiplierStillGivesItsBound) {
  Problem problem;
  const int r = problem.add_column(-kInfinity, kInfinity);
  const int t = problem.add_column(-kInfinity, kInfinity, -1);
  add_cone(problem, exponential_cone(), {{r, 1}, {-1, 0}, {t, 1}});
  const Answer result = solve_checked(problem);
  EXPECT_EQ(result.status, Optimal);
  EXPECT_NEAR(result.bound, 0, 1e-12);
}

TEST(Relaxation, AChainOfForcingAndSingletonRowsGivesARay) {
  Problem problem;
  for (int j = 0; j < 4; ++j) problem.add_column(0, j == 3 ? kInfinity : 1);
  add_row(problem, {{0, 1}, {1, 2}}, 3, kInfinity);
  add_row(problem, {{1, 1}, {2, -4}}, -1, -1);
  add_row(problem, {{2, 1}, {3, 1}}, -kInfinity, 0.5);
  add_cone(problem, second_order_cone(2), {{3, 1}, {0, 1}});
  const Answer result = solve_checked(problem);
  EXPECT_EQ(result.status, Infeasible);
  EXPECT_EQ(result.iterations, 0);
  EXPECT_GT(result.dual_value, 0.1);
}

TEST(Relaxation, ATinyCrossingIsFeasibleAndALargeOneIsNot) {
  for (const double miss : {1e-10, 1e-4}) {
    Problem problem;
    problem.add_column(0, 1, 1);
    add_row(problem, {{0, 2}}, 2 + miss, kInfinity);
    EXPECT_EQ(solve_checked(problem).status, miss < 1e-8 ? Optimal : Infeasible);
    problem.row_lower[0] = 0;
    EXPECT_EQ(solve_once(problem, {{1 + miss}, {1}}).status, miss < 1e-8 ? Optimal : Infeasible);
  }
}

TEST(Relaxation, ANarrowColumnWithALargeCoefficientIsNotFixed) {
  Problem problem;
  problem.add_column(0, 1e-10);
  problem.add_column(0, kInfinity, -1);
  add_row(problem, {{0, -1e10}, {1, 1}}, -kInfinity, 0);
  const Answer result = solve_checked(problem);
  EXPECT_NEAR(result.objective, -1, 1e-7);
  EXPECT_NEAR(result.bound, -1, 1e-7);
}

TEST(Relaxation, AFarAwayOptimumIsNotTakenForInfeasibility) {
  for (const double power : {10.0, 18.0, 22.0, 25.0}) {
    Problem problem;
    problem.add_column(-kInfinity, kInfinity, 1);
    add_cone(problem, exponential_cone(), {{0, 1}, {-1, 1}, {-1, power}});
    EXPECT_LE(solve_checked(problem).bound, std::exp(power) * (1 + 1e-7)) << power;
  }
}

TEST(Relaxation, HugeBoundsDoNotWeakenTheBound) {
  Problem problem;
  for (int j = 0; j < 3; ++j) problem.add_column(-1e9, 1e9, j + 1);
  add_cone(problem, second_order_cone(4), {{-1, 1}, {0, 1}, {1, 1}, {2, 1}});
  add_row(problem, {{0, 1}, {1, 1}, {2, 1}}, -1e9, 1e9);
  const Answer result = solve_checked(problem);
  EXPECT_EQ(result.status, Optimal);
  EXPECT_NEAR(result.bound, -std::sqrt(14.0), 1e-6);
}

/// A correlation matrix with a random cost; its columns are the entries under the diagonal.
Problem correlation_problem(int order, double least_entry, Random& random) {
  Problem problem;
  std::vector<Entry> members;
  for (int i = 0; i < order; ++i) {
    for (int j = 0; j < i; ++j) {
      members.push_back({problem.add_column(least_entry, 1, random.normal()), std::sqrt(2.0)});
    }
    members.push_back({-1, 1});
  }
  add_cone(problem, psd_cone(order), members);
  return problem;
}

TEST(Relaxation, EntriesFixedAtOneMergeTheRowsOfABlock) {
  for (int seed = 0; seed < seed_count(60); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const bool signs = seed % 2 == 0;
    const Problem problem = correlation_problem(random.integer(4, 12), signs ? -1 : -0.4, random);
    Bounds box{problem.lower, problem.upper};
    Bounds wider = box;
    for (int count = random.integer(1, 6); count > 0; --count) {
      const int j = random.integer(0, problem.column_count() - 1);
      box.lower[j] = box.upper[j] = signs && random.chance(0.5) ? -1 : 1;
      wider.lower[j] = box.lower[j] - 1e-8;
      wider.upper[j] = box.upper[j] + 1e-8;
    }
    const Answer result = solve_once(problem, box);
    const Answer nearby = solve_once(problem, wider);
    expect_valid_multipliers(problem, box, result);
    if (nearby.status == Infeasible) {
      EXPECT_EQ(result.status, Infeasible);
      EXPECT_GT(result.dual_value, 0);
      continue;
    }
    ASSERT_EQ(result.status, Optimal);
    EXPECT_LE(result.iterations, 15);
    EXPECT_LE(problem.violation(result.x), 1e-7);
    EXPECT_NEAR(result.bound, nearby.bound, 1e-2);
    EXPECT_NEAR(result.dual_value, result.bound, 1e-4);
  }
}

TEST(Relaxation, AKeptStartServesAfterOtherSolves) {
  Random random(1);
  const Problem problem = correlation_problem(10, -0.4, random);
  BoxSolver relaxation(problem);
  const auto solve = [&](const Bounds& box, std::span<const float> start) -> Answer {
    return relaxation.solve(box.lower, box.upper, {.start = start}, Stop());
  };
  const Bounds whole{problem.lower, problem.upper};
  Bounds far = whole;
  std::ranges::fill(far.lower, 0.8);
  const Answer cold = solve(whole, {});
  const std::vector<float> start(cold.start.begin(), cold.start.end());
  const Answer next = solve(whole, {});
  ASSERT_EQ(solve(far, {}).status, Optimal);
  const Answer resumed = solve(whole, start);
  EXPECT_EQ(resumed.x, next.x);
  EXPECT_LT(resumed.iterations, cold.iterations);
  EXPECT_NEAR(solve(whole, std::span(start).first(7)).bound, cold.bound, 1e-6);
}

// Maximize log x where a singular matrix less x I is PSD. No ray shows that this is infeasible.
TEST(Relaxation, AWeaklyInfeasibleProblemGetsAFiniteBound) {
  Problem problem;
  const int x = problem.add_column(-kInfinity, kInfinity);
  const int t = problem.add_column(-kInfinity, kInfinity, -1);
  add_cone(problem, exponential_cone(), {{x, 1}, {-1, 1}, {t, 1}});
  const Entry minus_x{x, -1};
  problem.add_cone(psd_cone(2));
  problem.add_member({&minus_x, 1}, 1);
  problem.add_member({}, 2 * std::sqrt(2.0));
  problem.add_member({&minus_x, 1}, 4);
  EXPECT_GT(solve_checked(problem).bound, 10);
}

TEST(DualCheck, ASmallCostOnAFreeColumnIsNotTakenForAResidual) {
  Problem problem;
  problem.add_column(0, 1, 1e6);
  problem.add_column(-kInfinity, kInfinity, -1e-6);
  const conic::Lines lines(problem);
  conic::Multipliers none{{}, {0, 0}};
  const std::vector<double> origin(2);
  EXPECT_EQ(conic::DualCheck(problem, lines).bound({problem.lower, problem.upper}, origin, none),
            -kInfinity);
}

TEST(Relaxation, AConstantConeIsDroppedOrSeparated) {
  for (const double head : {5.0, 4.9}) {
    Problem problem;
    problem.add_column(3, 3, 1);
    add_cone(problem, second_order_cone(3), {{-1, head}, {0, 1}, {-1, 4}});
    const Answer result = solve_checked(problem);
    EXPECT_EQ(result.status, head == 5 ? Optimal : Infeasible);
    EXPECT_GT(result.dual_value, 0);
  }
}

}  // namespace
}  // namespace loxia::test
