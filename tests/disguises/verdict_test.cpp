#include "disguises/verdict.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "support/builders.hpp"
#include "support/random_models.hpp"
#include "support/seeds.hpp"
#include "support/sketch.hpp"

namespace loxia::test {
namespace {

// min t - 3 k with k^2 <= t, k in 0..3 and k <= 1.5. Its feasible points are worth 0 and -2.
Model capped_square() {
  Sketch s;
  const Affine k = s.integer(0, 3, -3);
  s.cone(ConeKind::RotatedSecondOrder, {constant(0.5), s.continuous(0, 50, 1), k});
  s.at_most(k, 1.5);
  return s.model;
}

TEST(Verdicts, TellFalseClaimsFromTrueOnesInCleanUnits) {
  const Subject subject(capped_square());
  Random random(1);
  const Disguised disguised =
      apply_disguise(subject.model, {.column_units = {1e-6}, .objective_unit = 1e-9}, random);
  const auto verdict = [&](Status status, double bound, double k = 0, double t = 0) {
    const Result result{.status = status,
                        .objective = 1e-9 * (t - 3 * k),
                        .bound = 1e-9 * bound,
                        .x = {k, 1e6 * t}};
    return judge(subject, disguised, result).kind;
  };
  EXPECT_EQ(verdict(Status::Optimal, -2, 1, 1), Verdict::Right);
  EXPECT_EQ(verdict(Status::NodeLimit, -3), Verdict::Unknown);
  EXPECT_EQ(verdict(Status::NodeLimit, -1.99), Verdict::Wrong);
  EXPECT_EQ(verdict(Status::Infeasible, -3), Verdict::Wrong);
  EXPECT_EQ(verdict(Status::Unbounded, -3), Verdict::Wrong);
  EXPECT_EQ(verdict(Status::Optimal, -3, 0, 0), Verdict::Wrong) << "a poor point";
  EXPECT_EQ(verdict(Status::Optimal, -3, 2, 4), Verdict::Wrong) << "infeasible integers";
  EXPECT_EQ(verdict(Status::Optimal, -3, 0, -2), Verdict::Wrong) << "poor integers";
  EXPECT_EQ(verdict(Status::Optimal, -3, 1, 0), Verdict::Wrong) << "a value that no point has";
}

TEST(Subjects, AreFragileWhereAConeHasNoInterior) {
  EXPECT_FALSE(Subject(capped_square()).fragile);
  Sketch s;
  const Affine on = s.binary(5);
  s.cone(ConeKind::SecondOrder, {on, s.continuous(-1, 1, 1)});
  EXPECT_TRUE(Subject(s.model).fragile);
}

TEST(Subjects, LoseOnlyBoundsThatDoNotDecideTheValue) {
  Model model = capped_square();
  add_integer(model, -1, 1, 1);
  const Subject open = without_loose_bounds(Subject(model)).value();
  EXPECT_EQ(open.model.variables()[0].upper, kInfinity);
  EXPECT_EQ(open.model.variables()[1].upper, kInfinity);
  EXPECT_EQ(open.model.variables()[2].lower, -1);
  EXPECT_NEAR(open.truth.objective, -3, 1e-6);
}

// With units near 1 and origins nearby, the limits of `check` mean the same in both models.
TEST(Disguises, KeepEachPointsFeasibilityAndValue) {
  int feasible = 0;
  int infeasible = 0;
  for (int seed = 0; seed < seed_count(60); ++seed) {
    const Model model = random_model(seed);
    Random random(seed);
    const Disguised disguised = apply_disguise(model,
                                               {.permute = true,
                                                .negate = true,
                                                .rescale = 3,
                                                .cone_symmetries = 5,
                                                .objective_unit = 7,
                                                .origins = 1e4,
                                                .round_off_entries = true,
                                                .round_off_rows = true,
                                                .bounds_as_rows = true,
                                                .exact = seed % 4 == 0},
                                               random);
    // An optimum lies on the boundary, so a step from it may lead in or out.
    const std::vector<double> optimum = solve(model).x;
    for (int trial = 0; trial < 20 && !optimum.empty(); ++trial) {
      std::vector<double> x(optimum.size());
      for (int j = 0; j < x.size(); ++j) {
        const Disguised::Image& image = disguised.images[j];
        const bool stays = model.variables()[j].integer || random.chance(0.6);
        x[image.variable] =
            image.origin + (optimum[j] + (stays ? 0 : random.normal())) / image.unit;
      }
      const PointCheck clean = check(model, disguised.clean_point(x));
      const PointCheck other = check(disguised.model, x);
      EXPECT_NEAR(disguised.clean_value(other.objective), clean.objective,
                  1e-6 * (1 + std::abs(clean.objective)));
      if (clean.severity > 0.01 && clean.severity < 100) continue;
      EXPECT_EQ(other.feasible, clean.feasible) << "seed " << seed;
      ++(clean.feasible ? feasible : infeasible);
    }
  }
  EXPECT_GT(feasible, seed_count(100));
  EXPECT_GT(infeasible, seed_count(100));
}

}  // namespace
}  // namespace loxia::test
