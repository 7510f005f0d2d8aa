#include "loxia/explain.hpp"

#include <gtest/gtest.h>

#include <algorithm>

#include "explain/deletion_filter.hpp"
#include "support/builders.hpp"
#include "support/random_models.hpp"
#include "support/seeds.hpp"

namespace loxia::test {
namespace {

using Constraints = std::vector<ConstraintRef>;
using enum ConstraintKind;

// Built apart from `Subsystem`, on all the variables.
Result solve_only(const Model& model, const Constraints& constraints) {
  std::vector<Variable> variables(model.variables().size());
  for (const auto& [kind, k, name] : constraints) {
    if (kind == LowerBound) variables[k].lower = model.variables()[k].lower;
    if (kind == UpperBound) variables[k].upper = model.variables()[k].upper;
    if (kind == Integrality) variables[k].integer = model.variables()[k].integer;
  }
  Model part;
  for (const Variable& variable : variables) part.add_variable(variable);
  for (const auto& [kind, k, name] : constraints) {
    if (kind == Row) part.add_row(model.rows()[k]);
    if (kind == Cone) part.add_cone(model.cones()[k]);
  }
  return solve(part, {.node_limit = 20'000});
}

void expect_true(const Model& model, const Explanation& explanation) {
  ASSERT_EQ(explanation.status, Status::Infeasible);
  EXPECT_EQ(solve_only(model, explanation.constraints).status, Status::Infeasible);
  for (int k = 0; explanation.irreducible && k < explanation.constraints.size(); ++k) {
    Constraints rest = explanation.constraints;
    rest.erase(rest.begin() + k);
    EXPECT_NE(solve_only(model, rest).status, Status::Infeasible) << "without " << k;
  }
}

// A feasible model gets a row that asks for more than its optimum.
Model infeasible_model(int seed) {
  Model model = seed % 4 == 0 ? binary_model(seed) : random_model(seed);
  const Result best = solve(model);
  if (best.status != Status::Optimal || !model.quadratic_terms().empty()) return model;
  const double sign = model.sense() == Sense::Minimize ? 1 : -1;
  loxia::Row row{.upper = sign * (*best.objective - model.objective_constant()) - 0.1};
  for (int j = 0; j < model.variables().size(); ++j) {
    row.terms.push_back({j, sign * model.variables()[j].cost});
  }
  model.add_row(row);
  return model;
}

TEST(Explain, RandomSetsAreInfeasibleAndIrreducibleWhenClaimed) {
  int sets = 0;
  int irreducible = 0;
  int with_integers = 0;
  for (int seed = 0; seed < seed_count(40); ++seed) {
    SCOPED_TRACE(seed);
    const Model model = infeasible_model(seed);
    const Explanation explanation = explain_infeasible(model);
    if (solve(model).status != Status::Infeasible) {
      EXPECT_TRUE(explanation.constraints.empty());
      continue;
    }
    expect_true(model, explanation);
    ++sets;
    irreducible += explanation.irreducible;
    with_integers +=
        std::ranges::count(explanation.constraints, Integrality, &ConstraintRef::kind) > 0;
  }
  EXPECT_GT(with_integers, 0);
  EXPECT_LT(with_integers, sets);
  EXPECT_GE(irreducible, 0.8 * sets);
}

// The disc of radius 1.5 holds y = 1.2, but not y = 2.
Model no_integer_in_reach() {
  Model model;
  const int x = add_integer(model, -9, 9, 1);
  const int y = model.add_variable({1.2, 9, 0, true, "y"});
  model.add_row({{{x, 1}, {y, 1}}, -kInfinity, 7});
  model.add_cone({ConeKind::SecondOrder, {constant(1.5), var(x), var(y)}, {}, "disc"});
  return model;
}

TEST(Explain, NamesIntegralityOnlyWhereItMatters) {
  Model model = no_integer_in_reach();
  EXPECT_EQ(explain_infeasible(model).constraints,
            (Constraints{{Cone, 0, "disc"}, {LowerBound, 1, "y"}, {Integrality, 1, "y"}}));
  EXPECT_EQ(explain_infeasible(model, {.relax = true}).status, Status::Optimal);
  model.set_bounds(1, 2, 9);
  EXPECT_EQ(explain_infeasible(model).constraints,
            (Constraints{{Cone, 0, "disc"}, {LowerBound, 1, "y"}}));
}

TEST(Explain, TakesModelsWithNextToNothingInThem) {
  Model crossed;
  EXPECT_EQ(explain_infeasible(crossed).status, Status::Optimal);
  add_continuous(crossed, 0, 1);
  add_integer(crossed, 2, 1);
  EXPECT_EQ(explain_infeasible(crossed).constraints,
            (Constraints{{LowerBound, 1, "x1"}, {UpperBound, 1, "x1"}}));
  Model constants;
  constants.add_cone({ConeKind::SecondOrder, {constant(1), constant(2)}});
  EXPECT_EQ(explain_infeasible(constants).constraints, (Constraints{{Cone, 0, "k0"}}));
  Model empty_row;
  empty_row.add_row({{}, 1, 2});
  EXPECT_EQ(explain_infeasible(empty_row).constraints, (Constraints{{Row, 0, "r0"}}));
}

TEST(Explain, ALimitBeforeTheFirstProofLeavesNoSet) {
  const Model model = no_integer_in_reach();
  EXPECT_EQ(explain_infeasible(model, {.time_limit = 0}).status, Status::TimeLimit);
  const Explanation stopped = explain_infeasible(model, {}, {.stop = [] { return true; }});
  EXPECT_EQ(stopped.status, Status::Interrupted);
  EXPECT_TRUE(stopped.constraints.empty());
}

Constraints numbered_rows(int count) {
  Constraints rows;
  for (int k = 0; k < count; ++k) rows.push_back({Row, k});
  return rows;
}

Feasibility has_rows_7_and_600(std::span<const ConstraintRef> set) {
  const auto has = [&](int k) { return std::ranges::count(set, k, &ConstraintRef::index) > 0; };
  return has(7) && has(600) ? Feasibility::Infeasible : Feasibility::Feasible;
}

TEST(DeletionFilter, NeedsFewTestsAndCanStopAfterAny) {
  constexpr int kEnough = 40;
  for (int allowed = 1; allowed <= kEnough; ++allowed) {
    Constraints set = numbered_rows(1000);
    const Stop stop;
    int tests = 0;
    const auto test = [&](std::span<const ConstraintRef> subset) {
      if (++tests == allowed) stop.request(Status::Interrupted);
      return has_rows_7_and_600(subset);
    };
    const bool irreducible = delete_needless(set, test, stop);
    EXPECT_LE(tests, allowed);
    EXPECT_EQ(has_rows_7_and_600(set), Feasibility::Infeasible);
    EXPECT_TRUE(irreducible ? set.size() == 2 : allowed < kEnough);
  }
}

TEST(DeletionFilter, KeepsWhatNoTestDecides) {
  Constraints set = numbered_rows(1000);
  const auto test = [](std::span<const ConstraintRef> subset) {
    const bool decided = std::ranges::count(subset, 30, &ConstraintRef::index) > 0;
    return decided ? has_rows_7_and_600(subset) : Feasibility::Unknown;
  };
  EXPECT_FALSE(delete_needless(set, test, Stop()));
  EXPECT_EQ(set, (Constraints{{Row, 7}, {Row, 30}, {Row, 600}}));
}

}  // namespace
}  // namespace loxia::test
