#include "pipeline/debug_solution.hpp"

#include <gtest/gtest.h>

#include "context/scaled_incumbent.hpp"
#include "loxia/error.hpp"
#include "loxia/io.hpp"
#include "model/standard_form.hpp"
#include "pipeline/mixed_integer.hpp"
#include "pipeline/unit_choice.hpp"
#include "support/builders.hpp"
#include "support/enumeration.hpp"
#include "support/milp_models.hpp"
#include "support/random_models.hpp"
#include "support/scratch_folder.hpp"
#include "support/seeds.hpp"
#include "support/structured_models.hpp"
#include "support/surroundings.hpp"
#include "tree/tree.hpp"

namespace loxia::test {
namespace {

using ::testing::IsSubstring;

// An early incumbent would end the watch.
constexpr const char* kNoHeuristics =
    "rounding,diving,conic-diving,feasibility-pump,reweighting,exchange,rens,rins,"
    "local-search,learning-search,"
    "fewest-locks,adaptive-neighbourhoods";

Model watched_model(int seed) {
  if (seed % 4 == 0) return binary_model(seed);
  if (seed % 4 == 1) return milp_model(seed);
  return seed % 4 == 2 ? structured_model(seed) : random_model(seed);
}

TEST(DebugSolution, NoStepCutsOffTheOptimumOfARandomModel) {
  const ScratchFolder folder;
  const std::string path = folder.path("optimum.sol");
  int watched = 0;
  for (int seed = 0; seed < seed_count(60); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    const Model model = watched_model(seed);
    const Enumeration truth = enumerate(model);
    if (truth.status != Status::Optimal) continue;
    ++watched;
    write_solution(model, truth.points[0].x, path);
    for (const char* method : {"oa-tree", "conic-tree", "iterative"}) {
      const Options options{.method = method,
                            .threads = seed % 5 == 0 ? 2 : 1,
                            .presolve = seed % 3 != 0,
                            .disable = kNoHeuristics,
                            .debug_solution = path};
      EXPECT_TRUE(agrees(model, solve(model, options), truth)) << method;
    }
  }
  EXPECT_GT(watched, seed_count(40));
}

// Maximizes y + 1.1 z over the integers in a disc.
Model disc(double radius) {
  Model model;
  const int y = add_integer(model, -9, 9, -1);
  const int z = add_integer(model, -9, 9, -1.1);
  model.add_cone({ConeKind::SecondOrder, {constant(radius), var(y), var(z)}});
  return model;
}

// A faulty step is played by a model that is tighter than the one that the point is known in.
class LostPoints : public ::testing::Test, protected Surroundings {
 protected:
  LostPoints() : Surroundings({.disable = kNoHeuristics}) { environment.known_point = &known; }

  template <class Method>
  std::string complaint(const Model& tighter, Method method) {
    const StandardForm form(tighter);
    const CleanForm clean(form);
    const ScaledForm scaled(clean, UnitChoice(clean, environment).current());
    ModelIncumbent parent(tighter, hooks, 1, reporter);
    const Stop own;  // An exception leaves it stopped.
    ScaledIncumbent incumbent(parent, scaled, own);
    try {
      method(scaled.problem(), stopped_by(own).watching(&known), incumbent);
    } catch (const LostPoint& lost) {
      return lost.what();
    }
    return "none";
  }
  std::string complaint_of_tree(const Model& tighter) {
    return complaint(tighter, [](auto&&... parts) { solve_by_tree(parts...); });
  }

  KnownPoint known =
      KnownPoint::complete(StandardForm(disc(5)).problem(), std::vector<double>{3, 4}, Stop())
          .value();
};

TEST_F(LostPoints, AreBlamedOnTheStepThatLosesThem) {
  EXPECT_EQ(complaint_of_tree(disc(5)), "none");
  EXPECT_PRED_FORMAT2(IsSubstring, "by presolve", complaint(disc(4.99), [](auto&&... parts) {
                        solve_mixed_integer(parts...);
                      }));
  EXPECT_PRED_FORMAT2(IsSubstring, "by bounds for the whole tree", complaint_of_tree(disc(3.5)));
  EXPECT_PRED_FORMAT2(IsSubstring, "by the root's conic relaxation", complaint_of_tree(disc(4.9)));

  // The root's bound is still below the point's objective.
  options.method = "oa-tree";
  EXPECT_PRED_FORMAT2(IsSubstring, " cut of 2 entries", complaint_of_tree(disc(4.99)));
  options.method = "conic-tree";
  EXPECT_PRED_FORMAT2(IsSubstring, "by node ", complaint_of_tree(disc(4.99)));
}

TEST_F(LostPoints, RefuteAFinalBound) {
  const MethodResult outcome{Ending::Completed, -7, "iterative"};
  EXPECT_THROW(check_against_debug_solution(outcome, -7, environment), LostPoint);
  EXPECT_NO_THROW(check_against_debug_solution(outcome, -7.4, environment));
}

TEST(DebugSolution, MustGiveEveryIntegerOfAFeasiblePoint) {
  const ScratchFolder folder;
  const Model model = disc(5);
  const auto error = [&](std::string_view text, const Hooks& hooks = {}) -> std::string {
    try {
      solve(model, {.debug_solution = folder.write("point.sol", text)}, hooks);
    } catch (const InputError& refusal) {
      return refusal.what();
    }
    return "none";
  };
  EXPECT_EQ(error("x0 0\nx1 -2\n"), "none");
  EXPECT_PRED_FORMAT2(IsSubstring, "needs a value for the integer variable x1", error("x0 3\n"));
  EXPECT_PRED_FORMAT2(IsSubstring, "the model has no optimum", error("x0 4\nx1 4\n"));
  const Hooks lazy{.lazy_rows = [](std::span<const double>) { return std::vector<Row>(); }};
  EXPECT_PRED_FORMAT2(IsSubstring, "lazy rows", error("x0 3\nx1 4\n", lazy));
}

}  // namespace
}  // namespace loxia::test
