#include <gtest/gtest.h>

#include <cmath>

#include "conic/box_solver.hpp"
#include "model/standard_form.hpp"
#include "relaxation_checks.hpp"
#include "support/random.hpp"
#include "support/seeds.hpp"
#include "support/sketch.hpp"

namespace loxia::test {
namespace {

// A ring of flows that binaries switch on. Fixing those shortens the long rows, the equations and
// the large cones, and moves cones to faces whose members become equations.
Model switched_ring(int size, Random& random) {
  Sketch s;
  std::vector<Affine> on;
  std::vector<Affine> flow;
  for (int i = 0; i < size; ++i) {
    on.push_back(s.binary(random.uniform(0.1, 1)));
    flow.push_back(s.continuous(0, 2, -random.uniform(1, 3)));
    s.at_most(flow[i] - 2 * on[i], 0);
  }
  for (int i = 0; i < size; ++i) {
    const auto at = [&](int k) { return flow[(i + k) % size]; };
    s.at_most(at(0) + at(1) + at(2) + at(3) + at(5), 4);
    s.equal(s.continuous(0, 3, 0.1) - at(0) - at(2), 0);
    s.cone(ConeKind::RotatedSecondOrder,
           {on[i], s.continuous(0, kInfinity, 1), s.continuous(-1, 1, 0.2) - at(0) + 0.1 * at(1)});
    if (i % 8 != 0) continue;
    std::vector<Affine> members{s.continuous(0, kInfinity, 1)};
    for (int k = 0; k < 10; ++k) members.push_back(at(k));
    s.cone(ConeKind::SecondOrder, members);
    // These slacks are worth substituting only once most of their flows are fixed.
    members = {s.continuous(0, kInfinity, 0.1)};
    for (int k = 0; k < 6; ++k)
      members.push_back(s.named(at(3 * k) + at(3 * k + 1) - at(3 * k + 2)));
    s.cone(ConeKind::SecondOrder, members);
  }
  return s.model;
}

// One analysis is for the first box, and one for the problem's own.
TEST(Relaxation, TheNumberOfAnalysesDoesNotGrowWithTheNodes) {
  for (int seed = 0; seed < seed_count(3); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const StandardForm form(switched_ring(40, random));
    const Problem& problem = form.problem();
    BoxSolver relaxation(problem);
    std::int64_t analyses = 0;
    for (int node = 0; node < 40; ++node) {
      Bounds box{problem.lower, problem.upper};
      const double fixed_share = random.uniform(0.1, 1);
      for (int j = 0; j < problem.column_count(); ++j) {
        if (problem.integer[j] && random.chance(fixed_share))
          box.lower[j] = box.upper[j] = random.chance(0.4) ? 1 : 0;
      }
      const BoxResult& result = relaxation.solve(box.lower, box.upper, {}, Stop());
      analyses += result.analyses;
      ASSERT_EQ(result.status, BoxStatus::Optimal) << node;
      expect_valid_multipliers(problem, box, result);
      EXPECT_LE(problem.violation(result.x), 1e-6);
    }
    EXPECT_GE(analyses, 1);
    EXPECT_LE(analyses, 2);
  }
}

}  // namespace
}  // namespace loxia::test
