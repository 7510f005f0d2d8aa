#include "oa/cone_cuts.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "backends/lp_solver.hpp"
#include "model/standard_form.hpp"
#include "oa/cut_pool.hpp"
#include "support/builders.hpp"
#include "support/random_models.hpp"
#include "support/seeds.hpp"

namespace loxia::test {
namespace {

// The LP of a problem's rows and these cuts over a box, each cut loosened by `slack`. Returns its
// value: infinite if infeasible.
double lp_value(const Problem& lifted, const Problem& box, const std::vector<Cut>& cuts,
                double slack) {
  Problem lp = lifted;
  std::ranges::copy(box.lower, lp.lower.begin());
  std::ranges::copy(box.upper, lp.upper.begin());
  for (const Cut& cut : cuts) lp.add_row(cut.entries, cut.lower - slack, kInfinity);
  const auto solver = make_highs_lp(lp.cost, lp.lower, lp.upper, {1e-9, 1e-9, true});
  solver->add_rows(lp.rows, lp.row_lower, lp.row_upper);
  const LpStatus status = solver->solve({}, Stop());
  if (status == LpStatus::Infeasible) return kInfinity;
  return status == LpStatus::Optimal ? solver->objective() + lp.cost_constant : -kInfinity;
}

// The problem with some of its integers fixed at random.
Problem random_node(Problem problem, Random& random) {
  for (int j = 0; j < problem.column_count(); ++j) {
    if (!problem.integer[j] || random.chance(0.3)) continue;
    problem.lower[j] = problem.upper[j] =
        random.integer(static_cast<int>(problem.lower[j]), static_cast<int>(problem.upper[j]));
  }
  return problem;
}

struct Variant {
  bool disaggregate;
  bool extend;
};

class CertificateCuts : public ::testing::TestWithParam<Variant> {
 protected:
  // With an LP that violates every cut by `slack`, the cuts of a node's certificate must still show
  // it infeasible, or give its bound to within `gap`.
  static void expect_guarantees(Options options, double slack, double gap) {
    options.disaggregate = GetParam().disaggregate;
    options.extended_formulation = GetParam().extend;
    const CutSettings settings(options);
    int rays = 0;
    int solutions = 0;
    for (int seed = 0; seed < seed_count(150); ++seed) {
      const StandardForm form(random_model(seed));
      Random random(seed);
      const Problem node = random_node(form.problem(), random);
      BoxSolver conic(form.problem());
      const BoxResult& certificate = conic.solve(node.lower, node.upper, {}, Stop());
      const Formulation formulation(form.problem(), settings.extend);
      ConeCuts generator(formulation, settings);
      std::vector<Cut> cuts;
      generator.certificate_cuts(certificate, cuts);
      // Disaggregation leaves the unit rays to the initial cuts, which are not scaled.
      std::vector<Cut> initial;
      for (int cone = 0; cone < generator.cone_count(); ++cone)
        generator.initial_cuts(cone, initial);
      for (Cut& cut : initial) cuts.push_back({cut.entries, cut.lower + slack});

      const double value = lp_value(formulation.lifted(), node, cuts, slack);
      if (certificate.status == BoxStatus::Infeasible && certificate.dual_value > 0) {
        ++rays;
        EXPECT_EQ(value, kInfinity) << "seed " << seed;
      } else if (certificate.status == BoxStatus::Optimal && value > -kInfinity) {
        ++solutions;
        const double bound = certificate.dual_value;
        EXPECT_GE(value, bound - gap * (std::abs(bound) + 1e-5) - 1e-8) << "seed " << seed;
        EXPECT_LE(value, certificate.objective + 1e-6 * (1 + std::abs(bound))) << "seed " << seed;
      }
    }
    EXPECT_GT(rays, 10);
    EXPECT_GT(solutions, seed_count(40));
  }
};

TEST_P(CertificateCuts, HoldTheirGuaranteesUnderAnExactLp) { expect_guarantees({}, 0, 1e-7); }

TEST_P(CertificateCuts, HoldThemUnderAnLpWithAToleranceWhenScaled) {
  expect_guarantees({.rel_gap = 1e-5, .lp_tolerance = 1e-4}, 1e-4, 1e-5);
}

INSTANTIATE_TEST_SUITE_P(Variants, CertificateCuts,
                         ::testing::Values(Variant{false, false}, Variant{true, false},
                                           Variant{true, true}));

TEST(ConeCuts, NoCutRemovesAFeasiblePointHoweverPoorTheCertificate) {
  int checked = 0;
  for (int seed = 0; seed < seed_count(150); ++seed) {
    const StandardForm form(random_model(seed));
    const Problem& problem = form.problem();
    BoxSolver conic(problem);
    BoxResult result = conic.solve(problem.lower, problem.upper, {}, Stop());
    if (result.status != BoxStatus::Optimal) continue;
    const Formulation formulation(problem, true);
    const std::vector<double> feasible = formulation.lift_point(result.x);
    ConeCuts generator(formulation, CutSettings(Options{}));
    Random random(seed);
    std::vector<Cut> cuts;
    for (double& z : result.member_duals) z = random.normal();
    generator.certificate_cuts(result, cuts);
    std::vector<double> outside = feasible;
    for (double& value : outside) value += 3 * random.normal();
    generator.ray_cuts(outside, cuts);
    for (int cone = 0; cone < generator.cone_count(); ++cone) {
      generator.initial_cuts(cone, cuts);
      const std::size_t first = cuts.size();
      generator.separation_cuts(cone, outside, 1e-7, cuts);
      for (std::size_t k = first; k < cuts.size(); ++k) EXPECT_GT(cuts[k].violation(outside), 0);
    }
    for (const Cut& cut : cuts)
      EXPECT_LE(cut.violation(feasible), 1e-6 * std::max(1.0, cut.largest())) << "seed " << seed;
    checked += static_cast<int>(cuts.size());
  }
  EXPECT_GT(checked, 1000);
}

TEST(ConeCuts, TheExtendedFormulationStartsWithTheBoxAndTheDiamond) {
  constexpr int kTail = 9;
  for (const int costly : {1, kTail}) {
    Model model;
    ConeConstraint ball{ConeKind::SecondOrder, {constant(1)}};
    for (int i = 0; i < kTail; ++i)
      ball.members.push_back(
          var(add_continuous(model, -kInfinity, kInfinity, i < costly ? -1 : 0)));
    model.add_cone(ball);
    const StandardForm form(model);
    const Formulation formulation(form.problem(), true);
    std::vector<Cut> cuts;
    ConeCuts(formulation, CutSettings(Options{})).initial_cuts(0, cuts);
    EXPECT_EQ(cuts.size(), 4 * kTail);
    EXPECT_NEAR(lp_value(formulation.lifted(), form.problem(), cuts, 0), -std::sqrt(costly), 1e-8);
  }
}

TEST(Cut, ATinyCoefficientGoesOnlyThroughABound) {
  const std::vector<double> lower{0, 0, 0};
  const std::vector<double> upper{1, 100, kInfinity};
  Cut cut{{{0, 1}, {1, 1e-12}, {2, 1e-12}}, 0.5};
  ASSERT_TRUE(tidy_cut(cut, lower, upper));
  EXPECT_EQ(cut.entries, (std::vector<Entry>{{0, 1}, {2, 1e-12}}));
  EXPECT_DOUBLE_EQ(cut.lower, 0.5 - 1e-10);
}

TEST(CutPool, ReturnsViolatedCutsAndForgetsIdleOnes) {
  CutPool pool;
  const CutRef useful = pool.add({{{0, 1}}, 1});
  EXPECT_EQ(pool.add({{{0, 2}}, 2}), nullptr);
  pool.add({{{0, -1}}, -5});
  const std::vector<double> x{0};
  std::vector<CutRef> found;
  for (int scan = 0; scan < 1000; ++scan) {
    found.clear();
    pool.separate(x, 1e-6, 10, found);
  }
  EXPECT_EQ(found, std::vector<CutRef>{useful});
  EXPECT_EQ(pool.size(), 1);
}

}  // namespace
}  // namespace loxia::test
