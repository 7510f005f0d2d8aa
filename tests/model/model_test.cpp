#include "loxia/model.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "loxia/check.hpp"
#include "loxia/error.hpp"
#include "loxia/options.hpp"
#include "model/quadratic.hpp"
#include "support/builders.hpp"
#include "support/random.hpp"

namespace loxia::test {
namespace {

template <class Action>
std::string refusal(Action action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

TEST(Model, SortsAndSumsTerms) {
  Model model;
  for (int j = 0; j < 3; ++j) add_continuous(model);
  model.add_row({{{2, 1}, {0, 4}, {1, 3}, {2, 1}, {1, -3}}, 0, 1});
  EXPECT_EQ(model.rows()[0].terms, (std::vector<Term>{{0, 4}, {2, 2}}));
}

TEST(Model, RefusesBadInputByNameAndStaysAsItWas) {
  Model model;
  add_continuous(model);
  const Model before = model;
  EXPECT_EQ(refusal([&] {
              model.add_row({{{1, 1}}, 0, 1, "budget"});
            }),
            "row 0 (budget): variable 1 does not exist; the model has 1");
  EXPECT_EQ(refusal([&] {
              model.add_row({{{0, NAN}}});
            }),
            "row 0: the coefficient of variable 0 is nan");
  EXPECT_EQ(refusal([&] { model.set_bounds(0, kInfinity, kInfinity); }),
            "variable 0: the lower bound is inf");
  EXPECT_EQ(refusal([&] {
              model.add_cone({ConeKind::Exponential, {var(0)}});
            }),
            "cone 0: exponential cones need 3 members, not 1");
  EXPECT_EQ(refusal([&] {
              model.add_cone({ConeKind::Power, {var(0)}, {-1}});
            }),
            "cone 0: the weight -1 is not positive");
  EXPECT_NE(refusal([&] { model.add_cone({ConeKind::Psd, {var(0), var(0)}}); }), "accepted");
  EXPECT_EQ(model, before);
}

TEST(Check, MeasuresEachKindAndNamesTheWorst) {
  Model model;
  const int n = add_integer(model, 0, 9, 2);
  model.add_row({{{n, 1}}, 1.75, 2, "floor"});
  model.add_cone({ConeKind::SecondOrder, {constant(4), constant(3), constant(4)}});
  model.add_cone({ConeKind::DualExponential, {constant(0), constant(-1), constant(0)}});
  model.add_cone({ConeKind::DualPower, {constant(1), constant(4), constant(7)}, {1, 1}});
  model.add_cone({ConeKind::Psd, {constant(1), constant(3), constant(1)}});
  model.add_quadratic_term({n, n, 4});
  const PointCheck result = check(model, std::vector<double>{1.25});
  EXPECT_DOUBLE_EQ(result.objective, 8.75);
  EXPECT_DOUBLE_EQ(result.violations.integer, 0.25);
  EXPECT_DOUBLE_EQ(result.violations.linear, 0.5);
  EXPECT_DOUBLE_EQ(result.violations.second_order, 1);
  EXPECT_DOUBLE_EQ(result.violations.exponential, 1);
  EXPECT_DOUBLE_EQ(result.violations.power, 3);
  EXPECT_DOUBLE_EQ(result.violations.psd, 2);
  EXPECT_FALSE(result.feasible);
  EXPECT_EQ(result.worst, "row floor");
}

TEST(SumOfSquares, ReproducesConvexQuadraticsOfAnyRank) {
  Random random(1);
  for (int trial = 0; trial < 100; ++trial) {
    const int n = random.integer(1, 8);
    std::vector<QuadraticTerm> terms;
    for (int rank = random.integer(1, 10); rank > 0; --rank) {
      std::vector<double> w(n);
      for (int j = 0; j < n; ++j)
        w[j] = random.chance(0.5) ? random.normal() * std::pow(10, j % 4) : 0;
      for (int k = 0; k < n * n; ++k) terms.push_back({k / n, k % n, -w[k / n] * w[k % n]});
    }
    std::vector<double> x(n);
    for (double& value : x) value = random.normal();
    double expected = 0;
    for (const QuadraticTerm& term : terms)
      expected -= term.coefficient * x[term.first] * x[term.second];
    const SumOfSquares sum = sum_of_squares(terms, -1);
    ASSERT_FALSE(sum.nonconvex_variable);
    double value = 0;
    for (const auto& group : sum.groups) {
      for (const Square& square : group) {
        double form = 0;
        for (const Term& term : square) form += term.coefficient * x[term.variable];
        value += form * form;
      }
    }
    EXPECT_NEAR(value, expected, 1e-7 * (1 + expected));
  }
}

TEST(SumOfSquares, GivesADiagonalOneGroupPerVariableAndFindsNonconvexity) {
  const std::vector<QuadraticTerm> diagonal{{0, 0, 1}, {3, 3, 4}};
  EXPECT_EQ(sum_of_squares(diagonal, 1).groups,
            (std::vector<std::vector<Square>>{{{{0, 1}}}, {{{3, 2}}}}));
  EXPECT_EQ(sum_of_squares(diagonal, -1).nonconvex_variable, 0);
  EXPECT_TRUE(sum_of_squares(std::vector<QuadraticTerm>{{0, 0, 1}, {1, 1, 1}, {0, 1, 2.001}}, 1)
                  .nonconvex_variable);
  EXPECT_TRUE(sum_of_squares(std::vector<QuadraticTerm>{{0, 1, 1}}, 1).nonconvex_variable);
}

TEST(Options, EveryDefaultReadsBackAndErrorsSayWhy) {
  Options options;
  for (const OptionInfo& info : option_table()) {
    options.set(info.name, info.default_value);
    EXPECT_EQ(options.get(info.name), info.default_value);
  }
  options.set("node-limit", "1e3");
  EXPECT_EQ(options.node_limit, 1000);
  EXPECT_EQ(refusal([&] { options.set("rel_gap", "-1"); }),
            "option rel_gap: '-1' is not at least 0");
  EXPECT_EQ(refusal([&] { options.set("seed", "1.5"); }),
            "option seed: '1.5' is not a whole number");
  EXPECT_TRUE(refusal([&] { options.set("gap", "1"); }).starts_with("unknown option 'gap'"));
  EXPECT_TRUE(refusal([&] {
                options.set("disable", "diving,x");
              }).starts_with("option disable: unknown technique 'x'"));
  EXPECT_NE(refusal([] { Options{.time_limit = NAN}.validate(); }), "accepted");
}

}  // namespace
}  // namespace loxia::test
