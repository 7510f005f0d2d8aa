// What every `MipSolver` must do.
#include <gtest/gtest.h>

#include <cmath>
#include <stdexcept>

#include "backends/mip_solvers.hpp"
#include "pipeline/loxia_mip.hpp"
#include "support/builders.hpp"
#include "support/random.hpp"

namespace loxia::test {
namespace {

// Equations on binaries with slacks in the objective: no solver settles it at the root.
Model split_sums(int binaries) {
  Random random(1);
  Model model;
  for (int j = 0; j < binaries; ++j) add_integer(model, 0, 1);
  for (int i = 0; i < binaries / 8; ++i) {
    Row row{{{add_continuous(model, 0, kInfinity, 1), 1},
             {add_continuous(model, 0, kInfinity, 1), -1}}};
    for (int j = 0; j < binaries; ++j) row.terms.push_back({j, 1.0 + random.integer(0, 98)});
    row.lower = row.upper = 25.0 * binaries;
    model.add_row(row);
  }
  return model;
}

class MipBackEnd : public ::testing::TestWithParam<std::shared_ptr<MipSolver> (*)()> {
 protected:
  // Minimize 10 - 5 x - 4 y with 6 x + 4 y <= 25 and x + 2 y <= 6.5: -10 at (4, 0).
  void SetUp() override {
    if (!solver) GTEST_SKIP() << "not in this build";
    add_integer(model, 0, kInfinity, -5);
    add_integer(model, 0, kInfinity, -4);
    model.set_objective_constant(10);
    model.add_row({{{0, 6}, {1, 4}}, -kInfinity, 25});
    model.add_row({{{0, 1}, {1, 2}}, -kInfinity, 6.5});
    solver->load(model);
  }

  void expect_optimum(double value, double x, double y) {
    const MipSolution solution = solver->solve(settings, callbacks);
    ASSERT_EQ(solution.status, MipStatus::Optimal);
    EXPECT_NEAR(solution.bound, value, 1e-6);
    ASSERT_FALSE(solution.points.empty());
    EXPECT_NEAR(solution.points[0][0], x, 1e-6);
    EXPECT_NEAR(solution.points[0][1], y, 1e-6);
  }

  std::shared_ptr<MipSolver> solver = GetParam()();
  Model model;
  MipSettings settings;
  MipCallbacks callbacks{[](double /*bound*/, std::int64_t /*nodes*/) { return false; }};
};

TEST_P(MipBackEnd, TakesRowsAndAStartBetweenSolves) {
  expect_optimum(-10, 4, 0);
  solver->add(std::vector<Row>{{{{0, 1}}, -kInfinity, 3.5}}, {});
  settings.start = {1, 1};
  expect_optimum(-9, 3, 1);
  solver->add(std::vector<Row>{{{{0, 2}, {1, 2}}, 3, 3}}, {});
  settings.start.clear();
  EXPECT_EQ(solver->solve(settings, callbacks).status, MipStatus::Infeasible);
  solver->load(model);
  expect_optimum(-10, 4, 0);
}

TEST_P(MipBackEnd, ReportsARay) {
  add_continuous(model, 0, kInfinity, -1);
  solver->load(model);
  EXPECT_EQ(solver->solve(settings, callbacks).status, MipStatus::Unbounded);
}

TEST_P(MipBackEnd, ObeysLazyRows) {
  if (!solver->capabilities().lazy_rows) return;
  callbacks.lazy_rows = [](std::span<const double> x) {
    return x[0] > 2.5 ? std::vector<Row>{{{{0, 1}}, -kInfinity, 2}} : std::vector<Row>();
  };
  expect_optimum(-8, 2, 2);
}

TEST_P(MipBackEnd, StopsAtEachLimit) {
  solver->load(split_sums(48));
  const MipSolution by_nodes = solver->solve({.node_limit = 5}, callbacks);
  EXPECT_EQ(by_nodes.status, MipStatus::Limit);
  EXPECT_LE(by_nodes.nodes, 6);
  EXPECT_NEAR(by_nodes.bound, 0, 1e-6);
  EXPECT_EQ(solver->solve({.time_limit = 0.01}, callbacks).status, MipStatus::Limit);
  callbacks.stop = [](double /*bound*/, std::int64_t /*nodes*/) { return true; };
  EXPECT_EQ(solver->solve({}, callbacks).status, MipStatus::Limit);
}

TEST_P(MipBackEnd, PassesAnExceptionOnAndStaysUsable) {
  solver->load(split_sums(48));
  const MipCallbacks throwing{
      [](double /*bound*/, std::int64_t /*nodes*/) -> bool { throw std::range_error("stop"); }};
  EXPECT_THROW(solver->solve({}, throwing), std::range_error);
  solver->load(model);
  expect_optimum(-10, 4, 0);
}

INSTANTIATE_TEST_SUITE_P(Each, MipBackEnd,
                         ::testing::Values(&make_highs_mip, &make_glpk_mip, &make_loxia_mip));

TEST(HighsBackEnd, ATinyCoefficientNeverRaisesTheBound) {
  for (const double tiny : {1e-10, 1e-15}) {
    Model model;
    const int x = add_integer(model, 0, 5, -1);
    const int wide = add_continuous(model, 0, 3.5 / tiny);
    model.add_row({{{x, 1}, {wide, -tiny}}, -kInfinity, 0});
    const std::shared_ptr<MipSolver> solver = make_highs_mip();
    solver->load(model);
    const MipSolution solution =
        solver->solve({}, {[](double /*bound*/, std::int64_t /*nodes*/) { return false; }});
    EXPECT_EQ(solution.status, MipStatus::Optimal);
    EXPECT_NEAR(solution.bound, tiny > 1e-13 ? -3 : -5, 1e-6);
  }
}

TEST(GlpkBackEnd, SurvivesErrorsThatWouldAbort) {
  const std::shared_ptr<MipSolver> glpk = make_glpk_mip();
  if (!glpk) GTEST_SKIP() << "not in this build";
  glpk->load(split_sums(8));
  MipCallbacks callbacks{[](double /*bound*/, std::int64_t /*nodes*/) { return false; }};
  EXPECT_EQ(glpk->solve({.integrality_tolerance = -1}, callbacks).status, MipStatus::Failed);
  // A repeated column is an error inside the tree.
  callbacks.lazy_rows = [](std::span<const double> /*x*/) {
    return std::vector<Row>{{{{0, 1}, {0, 1}}, 3, kInfinity}};
  };
  EXPECT_EQ(glpk->solve({}, callbacks).status, MipStatus::Failed);
  callbacks.lazy_rows = nullptr;
  EXPECT_EQ(glpk->solve({}, callbacks).status, MipStatus::Optimal);
}

}  // namespace
}  // namespace loxia::test
