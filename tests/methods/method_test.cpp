#include <gtest/gtest.h>

#include <cmath>
#include <stdexcept>

#include "loxia/loxia.hpp"
#include "methods/setups.hpp"
#include "pipeline/loxia_mip.hpp"
#include "support/builders.hpp"
#include "support/enumeration.hpp"
#include "support/market_split.hpp"

namespace loxia::test {
namespace {

// Maximize 3 x + 2 y + z + w in a ball of radius 3.3, with x, y and z integer.
Model integer_ball() {
  Model model;
  model.set_sense(Sense::Maximize);
  ConeConstraint ball{ConeKind::SecondOrder, {constant(3.3)}};
  for (const double cost : {3, 2, 1}) ball.members.push_back(var(add_integer(model, -3, 3, cost)));
  ball.members.push_back(var(add_continuous(model, -kInfinity, kInfinity, 1)));
  model.add_cone(ball);
  return model;
}

// A real solver, with what goes in and comes out open to tampering.
struct TamperedSolver final : MipSolver {
  std::string name() const override { return "Tampered"; }
  MipCapabilities capabilities() const override { return can; }
  void load(const Model& model) override {
    loaded = model;
    inner->load(model);
  }
  void add(std::span<const Row> rows, std::span<const ConeConstraint> cones) override {
    inner->add(rows, cones);
  }
  MipSolution solve(const MipSettings& settings, const MipCallbacks& callbacks) override {
    seen.push_back(settings);
    MipSolution solution = inner->solve(settings, {callbacks.stop});  // Every point slips past.
    tamper(solution);
    return solution;
  }

  std::shared_ptr<MipSolver> inner = make_loxia_mip();
  MipCapabilities can{true, true, true};
  std::function<void(MipSolution&)> tamper = [](MipSolution& /*solution*/) {};
  Model loaded;
  std::vector<MipSettings> seen;
};

class PluggedSolver : public ::testing::Test {
 protected:
  Result solve_rightly() {
    Result result = solve(model, options, hooks);
    EXPECT_TRUE(agrees(model, result, enumerate(model)));
    return result;
  }

  void expect_handover(std::function<void(MipSolution&)> tamper, std::string_view reason) {
    solver->tamper = std::move(tamper);
    std::string log;
    hooks.log = [&](std::string_view line) { log += line; };
    EXPECT_TRUE(solve_rightly().method.starts_with("iterative+"));
    EXPECT_NE(log.find(reason), std::string::npos) << log;
  }

  void expect_refusal(std::string_view way_out) {
    try {
      solve(Model(), options, hooks);
      ADD_FAILURE() << "not refused";
    } catch (const InputError& error) {
      EXPECT_NE(std::string_view(error.what()).find(way_out), std::string::npos) << error.what();
    }
  }

  Model model = integer_ball();
  Options options{.time_limit = 60};
  std::shared_ptr<TamperedSolver> solver = std::make_shared<TamperedSolver>();
  Hooks hooks{.mip_solver = solver};
};

TEST_F(PluggedSolver, GetsItsTolerancesTimeAndStarts) {
  options.lp_tolerance = 1e-7;
  options.cuts = "cs";
  EXPECT_EQ(solve_rightly().method, "iterative");
  ASSERT_GT(solver->seen.size(), 1);
  EXPECT_EQ(solver->seen[0].feasibility_tolerance, 1e-7);
  EXPECT_LT(solver->seen[0].rel_gap, options.rel_gap);
  EXPECT_LE(solver->seen[1].time_limit, solver->seen[0].time_limit);
  EXPECT_LE(solver->seen[0].time_limit, 60);
  EXPECT_TRUE(check(solver->loaded, solver->seen.back().start).feasible);
  EXPECT_TRUE(solver->loaded.cones().empty());

  solver->can.starts = false;
  solve_rightly();
  EXPECT_TRUE(solver->seen.back().start.empty());
}

TEST_F(PluggedSolver, KeepsTheConesOfAMisocp) {
  options.outer_model = "misocp";
  EXPECT_EQ(solve_rightly().iterations, 1);
  EXPECT_EQ(solver->loaded.cones().size(), 1);
}

TEST_F(PluggedSolver, PointsThatSlipPastTheLazyRowsDoNoHarm) {
  options.method = "mip-driven";
  const Result result = solve_rightly();
  EXPECT_EQ(result.method, "mip-driven");
  EXPECT_GT(result.iterations, 1);
}

TEST_F(PluggedSolver, TheTreeTakesOverFromAFailure) {
  expect_handover([](MipSolution& s) { s = {MipStatus::Failed, 1e9}; }, "Tampered failed");
  expect_handover([](MipSolution& s) { s.points = {{1.0}}; }, "Tampered failed");
  expect_handover([](MipSolution& s) { s.points[0][0] = std::nan(""); }, "Tampered failed");
  expect_handover([](MipSolution& s) { s = {MipStatus::Unbounded}; }, "stays unbounded");
}

TEST_F(PluggedSolver, AFalseClaimIsRefuted) {
  expect_handover([](MipSolution& s) { s = {MipStatus::Infeasible}; }, "refutes");
  expect_handover([](MipSolution& s) { s.bound += 100; }, "refutes");
}

TEST_F(PluggedSolver, AStallEndsOnlyCertificatesAlone) {
  expect_handover([](MipSolution& s) { s.bound -= 100; }, "No cut closes the gap");
  options.cuts = "c";
  hooks.log = nullptr;
  const Result result = solve(model, options, hooks);
  EXPECT_EQ(result.status, Status::NumericalError);
  EXPECT_EQ(result.method, "iterative");
  EXPECT_TRUE(result.objective && result.bound);
}

TEST_F(PluggedSolver, ItsExceptionReachesTheCaller) {
  solver->tamper = [](MipSolution& /*solution*/) { throw std::domain_error("no licence"); };
  EXPECT_THROW(solve(model, options, hooks), std::domain_error);
}

TEST_F(PluggedSolver, ImpossibleCombinationsAreRefusedBeforeTheSolve) {
  solver->can = {};
  options = {.method = "mip-driven"};
  expect_refusal("use the method iterative");
  options = {.outer_model = "misocp"};
  expect_refusal("use outer_model milp");
  options = {.mip_solver = "highs"};
  expect_refusal("leave the option at auto");
  options = {.method = "oa-tree"};
  expect_refusal("use iterative or mip-driven");
  hooks = {};
  options = {.method = "mip-driven", .mip_solver = "highs"};
  expect_refusal("HiGHS lacks");
  options = {.mip_solver = "glpk", .outer_model = "misocp"};
  expect_refusal(make_glpk_mip() ? "mip_solver loxia" : "-DLOXIA_GLPK=ON");
}

TEST(MipMethods, SeparationAloneNeedsNoConicSolve) {
  const Model model = integer_ball();
  const Enumeration truth = enumerate(model);
  for (Options options : mip_setups()) {
    options.cuts = "is";
    const Result result = solve(model, options);
    EXPECT_TRUE(agrees(model, result, truth)) << label_of(options);
    EXPECT_EQ(result.subproblems, 0) << label_of(options);
  }
}

// Minimize x^2 - 100 x over the integers: the initial cuts leave a ray.
TEST(MipMethods, CutOffTheRaysOfAnUnboundedApproximation) {
  Model model;
  const int x = add_integer(model, -kInfinity, kInfinity, -100);
  const int square = add_continuous(model, -kInfinity, kInfinity, 1);
  model.add_cone({ConeKind::RotatedSecondOrder, {var(square), constant(0.5), var(x)}});
  for (Options options : mip_setups()) {
    options.cuts = "is";
    options.presolve = false;
    const Result result = solve(model, options);
    EXPECT_TRUE(agrees(model, result, {Status::Optimal, -2500})) << label_of(options);
    EXPECT_EQ(result.method, options.method) << label_of(options);
  }
}

TEST(MipMethods, ObeyTheUsersLazyRows) {
  const Row hidden{{{0, 2}, {1, 1}, {3, 1}}, -kInfinity, 4.2};
  const Model model = integer_ball();
  Model stated = model;
  stated.add_row(hidden);
  const Enumeration truth = enumerate(stated);
  const Hooks hooks{.lazy_rows = [&](std::span<const double> x) {
    return 2 * x[0] + x[1] + x[3] > hidden.upper ? std::vector{hidden} : std::vector<Row>();
  }};
  for (Options options : mip_setups()) {
    for (const char* cuts : {"ics", "is"}) {
      options.cuts = cuts;
      const Result result = solve(model, options, hooks);
      EXPECT_TRUE(agrees(stated, result, truth)) << label_of(options);
      EXPECT_EQ(result.method, options.method) << label_of(options);
    }
  }
}

TEST(MipMethods, StopAtEachLimitWithTheirBound) {
  const Model model = market_split(40, 5, 1);
  for (const Options& setup : mip_setups()) {
    SCOPED_TRACE(label_of(setup));
    const auto limited = [&](const char* name, const char* value, const Hooks& hooks = {}) {
      Options options = setup;
      options.set(name, value);
      return solve(model, options, hooks);
    };
    const Result by_nodes = limited("node_limit", "20");
    EXPECT_EQ(by_nodes.status, Status::NodeLimit);
    EXPECT_LE(by_nodes.nodes, 21);
    EXPECT_TRUE(by_nodes.bound);
    EXPECT_EQ(limited("time_limit", "0.05").status, Status::TimeLimit);
    EXPECT_EQ(limited("iteration_limit", "0").status, Status::IterationLimit);
    int polls = 0;
    EXPECT_EQ(limited("seed", "1", {.stop = [&] { return ++polls > 5; }}).status,
              Status::Interrupted);
  }
}

// z = 6 x and z = -9 y - 20 have no solution, but branching on the free integers never shows it.
TEST(MipMethods, AnEndlessDiveEndsAtTheNodeLimit) {
  Model model;
  for (int j = 0; j < 3; ++j) add_integer(model);
  model.add_row({{{0, -6}, {2, 1}}, 0, 0});
  model.add_row({{{1, 9}, {2, 1}}, -20, -20});
  for (Options options : mip_setups()) {
    options.presolve = false;
    options.node_limit = 6000;
    const Status status = solve(model, options).status;
    EXPECT_TRUE(status == Status::NodeLimit || status == Status::Infeasible) << label_of(options);
  }
}

TEST(MipMethods, RepeatExactly) {
  const Model model = market_split(10, 2, 3);
  for (const Options& options : mip_setups()) {
    const Result first = solve(model, options);
    const Result second = solve(model, options);
    EXPECT_EQ(first.x, second.x) << label_of(options);
    EXPECT_EQ(first.nodes, second.nodes) << label_of(options);
  }
}

}  // namespace
}  // namespace loxia::test
