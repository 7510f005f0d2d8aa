#include <gtest/gtest.h>

#include "loxia/solve.hpp"
#include "support/random.hpp"
#include "support/sketch.hpp"

namespace loxia::test {
namespace {

// Each of four points lies in a square of its own choice, and they are to be close together. Ruling
// a square out gains nothing until few are left.
Model points_in_squares(int seed) {
  constexpr int kPoints = 4;
  constexpr int kSquares = 14;
  Random random(seed);
  Sketch sketch;
  std::vector<std::vector<Affine>> place(kPoints);
  for (int p = 0; p < kPoints; ++p) {
    place[p] = {sketch.continuous(0, 10), sketch.continuous(0, 10)};
    Affine chosen;
    for (int square = 0; square < kSquares; ++square) {
      const Affine inside = sketch.binary();
      chosen = chosen + inside;
      for (const Affine& coordinate : place[p]) {
        const double low = random.uniform(0, 9.8);
        sketch.at_least(coordinate + 10 * (1 - inside), low);
        sketch.at_most(coordinate - 10 * (1 - inside), low + 0.2);
      }
    }
    sketch.equal(chosen, 1);
    for (int other = 0; other < p; ++other) {
      for (const int axis : {0, 1}) {
        const Affine distance = sketch.continuous(0, kInfinity, 1);
        sketch.at_least(distance - place[p][axis] + place[other][axis], 0);
        sketch.at_least(distance + place[p][axis] - place[other][axis], 0);
      }
    }
  }
  return sketch.model;
}

TEST(ChoiceBranching, NeedsFewerNodesForTheSameOptimum) {
  std::int64_t with = 0;
  std::int64_t without = 0;
  for (int seed = 0; seed < 6; ++seed) {
    const Model model = points_in_squares(seed);
    Options options{
        .disable =
            "propagation,conflicts,mir,gomory,knapsack-covers,flow-covers,flow-paths,zero-half"};
    const Result first = solve(model, options);
    options.disable += ",choice-branching";
    const Result second = solve(model, options);
    EXPECT_NEAR(first.objective.value(), second.objective.value(), 1e-4) << seed;
    with += first.nodes;
    without += second.nodes;
  }
  EXPECT_LT(2 * with, without);
}

}  // namespace
}  // namespace loxia::test
