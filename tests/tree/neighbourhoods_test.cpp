#include <gtest/gtest.h>

#include "loxia/solve.hpp"
#include "model/standard_form.hpp"
#include "support/sketch.hpp"
#include "tree/heuristics/column_links.hpp"

namespace loxia::test {
namespace {

TEST(ColumnLinks, SpreadAlongRowsAndConesBeforeTheNextSeed) {
  Sketch sketch;
  std::vector<Affine> x(6);
  for (Affine& column : x) column = sketch.binary();
  sketch.at_most(x[4] + x[1], 1);
  sketch.cone(ConeKind::SecondOrder, {x[1], x[3]});
  sketch.at_most(x[3] + x[0], 1);
  sketch.at_most(x[2] + x[5], 1);
  Random random;
  const Stop stop;
  std::int64_t work = 0;
  WorkBudget budget(stop, work);
  const ColumnLinks links(StandardForm(sketch.model).problem());
  EXPECT_EQ(links.spread_from(std::vector{4, 0, 5}, random, budget),
            (std::vector{4, 1, 3, 0, 5, 2}));
}

// A ring of knapsacks that overlap, too long for a short tree to improve much.
Model ring_of_knapsacks() {
  constexpr int kItems = 3000;
  Random random(0);
  Sketch sketch;
  std::vector<Affine> x(kItems);
  for (Affine& item : x) item = sketch.binary(-random.uniform(5, 10));
  for (int first = 0; first < kItems; first += 2) {
    Affine load;
    for (int k = 0; k < 8; ++k) load = load + random.uniform(5, 10) * x[(first + k) % kItems];
    sketch.at_most(load, 26);
  }
  return sketch.model;
}

TEST(AdaptiveNeighbourhoods, ImproveAPoorPointWithinAShortTree) {
  Options options{.node_limit = 500,
                  .disable =
                      "rounding,diving,feasibility-pump,local-search,learning-search,exchange,"
                      "rens,rins,mir,gomory,knapsack-covers,zero-half"};
  const Model model = ring_of_knapsacks();
  const double with = solve(model, options).objective.value();
  options.disable += ",adaptive-neighbourhoods";
  EXPECT_LT(with, solve(model, options).objective.value());
}

}  // namespace
}  // namespace loxia::test
