#include <gtest/gtest.h>

#include <string>

#include "loxia/solve.hpp"
#include "support/random.hpp"
#include "support/seeds.hpp"
#include "support/sketch.hpp"

namespace loxia::test {
namespace {

// Colours a graph that is known to take three colours, at random costs.
Model planted_colouring(int seed) {
  constexpr int kNodes = 40;
  Random random(seed);
  Sketch sketch;
  std::vector<std::vector<Affine>> takes(kNodes);
  for (std::vector<Affine>& node : takes) {
    for (int colour = 0; colour < 3; ++colour) node.push_back(sketch.binary(random.uniform()));
    sketch.equal(node[0] + node[1] + node[2], 1);
  }
  for (int a = 0; a < kNodes; ++a) {
    for (int b = 0; b < a; ++b) {
      if (a % 3 == b % 3 || !random.chance(0.17)) continue;
      for (int colour = 0; colour < 3; ++colour)
        sketch.at_most(takes[a][colour] + takes[b][colour], 1);
    }
  }
  return sketch.model;
}

TEST(FirstPoint, ComesAtTheRootFromEitherSearchWithoutARelaxation) {
  const std::string others =
      "rounding,diving,feasibility-pump,reweighting,rens,strong-branching,"
      "cliques,gomory,mir,knapsack-covers,zero-half,fewest-locks,";
  const int count = seed_count(10);
  for (const char* rival : {"local-search", "learning-search"}) {
    int found = 0;
    for (int seed = 0; seed < count; ++seed) {
      const Model model = planted_colouring(seed);
      Options options{.node_limit = 1, .disable = others + rival};
      const Result result = solve(model, options);
      options.disable = others + "local-search,learning-search";
      if (result.x.empty() || !solve(model, options).x.empty()) continue;
      EXPECT_TRUE(check(model, result.x).feasible);
      ++found;
    }
    EXPECT_GE(2 * found, count) << "without " << rival;
  }
}

TEST(FirstPoint, ComesFromTheBoundsThatFewerRowsResist) {
  Sketch sketch;
  Affine total;
  for (int k = 0; k < 9; ++k) {
    const Affine load = sketch.continuous(0);
    sketch.at_least(load - (3 + k) * sketch.binary(-4 - k), 0);
    total = total + load;
  }
  sketch.at_most(total, 20.5);
  std::string others =
      "rounding,diving,feasibility-pump,local-search,learning-search,rens,strong-branching,"
      "implied-bounds,cliques,gomory,mir,knapsack-covers,flow-covers,flow-paths";
  const auto has_point = [&] {
    return !solve(sketch.model, {.node_limit = 1, .presolve = false, .disable = others}).x.empty();
  };
  EXPECT_TRUE(has_point());
  others += ",fewest-locks";
  EXPECT_FALSE(has_point());
}

}  // namespace
}  // namespace loxia::test
