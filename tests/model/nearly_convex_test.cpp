#include <gtest/gtest.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "loxia/error.hpp"
#include "loxia/solve.hpp"
#include "model/quadratic.hpp"
#include "support/builders.hpp"
#include "support/covariances.hpp"

namespace loxia::test {
namespace {

double value_of_squares(const SumOfSquares& sum, const std::vector<double>& x) {
  double value = 0;
  for (const std::vector<Square>& group : sum.groups) {
    for (const Square& square : group) {
      double form = 0;
      for (const Term& term : square) form += term.coefficient * x[term.variable];
      value += form * form;
    }
  }
  return value;
}

TEST(NearlyConvex, TheSquaresAreTheQuadraticPlusTheRepairInAnyUnits) {
  Random random(1);
  for (int trial = 0; trial < 30; ++trial) {
    const int n = trial < 3 ? 150 : random.integer(12, 40);
    const auto format = static_cast<SavedAs>(trial % 3);
    std::vector<QuadraticTerm> terms = saved_covariance(n, random.integer(2, 5), format, random);
    std::vector<double> units(n);
    std::vector<double> x(n);
    for (int j = 0; j < n; ++j) {
      units[j] = std::pow(10, random.integer(-9, 9));
      x[j] = random.normal() / units[j];
    }
    for (QuadraticTerm& term : terms) term.coefficient *= units[term.first] * units[term.second];
    const SumOfSquares sum = sum_of_squares(terms, 1);
    ASSERT_FALSE(sum.nonconvex_variable) << trial;
    EXPECT_GT(sum.repair.share, 0) << trial;
    EXPECT_LT(sum.repair.share, format == SavedAs::Float ? 1e-6 : 3e-4) << trial;
    double expected = quadratic_value(terms, x);
    for (const auto [j, amount] : sum.repair.added) expected += amount * x[j] * x[j];
    EXPECT_NEAR(value_of_squares(sum, x), expected, 1e-11) << trial;
  }
}

// The Laplacian of a ring is singular, so its least eigenvalue is what the diagonal is short of.
TEST(NearlyConvex, TheRepairIsNearlyTheLeastAndHasALimit) {
  for (const int n : {5, 4000}) {
    const auto ring = [&](double shortfall) {
      std::vector<QuadraticTerm> terms;
      for (int j = 0; j < n; ++j)
        terms.insert(terms.end(), {{j, j, 1 - shortfall}, {j, (j + 1) % n, -1}});
      return sum_of_squares(terms, 1);
    };
    EXPECT_TRUE(ring(0).repair.empty());
    EXPECT_GT(ring(1e-6).repair.share, 1e-6);
    EXPECT_LT(ring(1e-6).repair.share, 1.3e-6);
    EXPECT_TRUE(ring(1e-3).nonconvex_variable);
  }
}

// The squares of sums over overlapping sets, whose elimination cancels in many places.
TEST(SumOfSquares, FillThatHasCancelledIsZero) {
  Random random(2);
  for (int trial = 0; trial < 40; ++trial) {
    const int n = 24;
    std::vector<QuadraticTerm> terms;
    for (int k = 0; k < n; k += 1 + trial % 2) {
      std::vector<int> set;
      for (int j = k; j < n; ++j) {
        if (j == k || trial % 4 < 2 || random.chance(0.2)) set.push_back(j);
      }
      for (const int i : set) {
        for (const int j : set) terms.push_back({i, j, 0.1});
      }
    }
    const SumOfSquares sum = sum_of_squares(terms, 1);
    ASSERT_TRUE(!sum.nonconvex_variable && sum.repair.empty()) << trial;
    for (const std::vector<Square>& group : sum.groups) {
      for (const Square& square : group) {
        for (const Term& term : square) ASSERT_GT(std::abs(term.coefficient), 1e-10) << trial;
      }
    }
  }
}

TEST(NearlyConvex, OnBinariesTheBoundHoldsForTheObjectiveAsGiven) {
  Random random(3);
  for (int trial = 0; trial < 12; ++trial) {
    const int n = 10;
    const auto terms = saved_covariance(n, 2, static_cast<SavedAs>(trial % 3), random);
    const double sign = trial % 2 == 0 ? 1 : -1;
    Model model;
    model.set_sense(sign > 0 ? Sense::Minimize : Sense::Maximize);
    Row count{{}, 4, 4};
    for (int j = 0; j < n; ++j) count.terms.push_back({add_integer(model, 0, 1), 1});
    model.add_row(count);
    for (const auto [i, j, value] : terms) model.add_quadratic_term({i, j, sign * value});
    double best = kInfinity;
    for (unsigned set = 0; set < 1U << n; ++set) {
      std::vector<double> x(n);
      for (int j = 0; j < n; ++j) x[j] = set >> j & 1U;
      if (std::popcount(set) == 4) best = std::min(best, quadratic_value(terms, x));
    }
    std::string log;
    std::string warning;
    const Result result = solve(model, {},
                                {.log = [&](std::string_view line) { log += line; },
                                 .warning = [&](std::string_view text) { warning = text; }});
    ASSERT_EQ(result.status, Status::Optimal) << trial;
    EXPECT_NEAR(sign * *result.objective, best, 1e-12) << trial;
    EXPECT_LE(sign * *result.bound, best + 1e-12) << trial;
    EXPECT_NE(warning.find("grow by up to"), std::string::npos);
    EXPECT_NE(log.find("Warning: " + warning), std::string::npos);
  }
}

TEST(NearlyConvex, TheGapClosesOnContinuousVariables) {
  Random random(4);
  for (int trial = 0; trial < 12; ++trial) {
    const int n = 15;
    Model model;
    Row budget{{}, 1, 1};
    for (int j = 0; j < n; ++j) {
      const double cost = trial % 2 == 0 ? 0 : -random.uniform(0, 0.1);
      budget.terms.push_back({add_continuous(model, 0, kInfinity, cost), 1});
    }
    model.add_row(budget);
    for (const QuadraticTerm& term :
         saved_covariance(n, 3, static_cast<SavedAs>(trial % 3), random))
      model.add_quadratic_term(term);
    EXPECT_EQ(solve(model).status, Status::Optimal) << trial;
  }
}

}  // namespace
}  // namespace loxia::test
