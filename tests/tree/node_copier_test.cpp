#include "tree/search/node_copier.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "cones/cone.hpp"
#include "support/surroundings.hpp"
#include "tree/given_value.hpp"
#include "tree/relaxation/outer_relaxation.hpp"

namespace loxia::test {
namespace {

TEST(NodeCopier, CopiesPathsThatShareLinksOnlyWithEachOther) {
  const Path parent(Path(), {0, true, 3});
  const Node down{.path = Path(parent, {1, true, 0}), .bound = 1, .distance = 0.5, .depth = 2};
  const Node up{.path = Path(parent, {1, false, 1}), .bound = 2};
  std::size_t bytes = 0;
  NodeCopier copier;
  const Node copies[] = {copier.copy(down, bytes), copier.copy(up, bytes)};

  std::vector<BoundChange> changes;
  copies[0].path.for_each([&](BoundChange change) { changes.push_back(change); });
  EXPECT_EQ(changes, (std::vector<BoundChange>{{1, true, 0}, {0, true, 3}}));
  EXPECT_EQ(copies[0].bound, 1);
  EXPECT_EQ(copies[0].distance, 0.5);
  EXPECT_EQ(copies[0].depth, 2);

  Frontier frontier;
  FrontierWriter writer(frontier, Frontier::kRoot);
  for (const Node& node : copies) writer.add(node);
  EXPECT_EQ(frontier.links.size(), 3);
  writer.add(down);
  EXPECT_EQ(frontier.links.size(), 5);
}

TEST(CutCopier, GivesEqualCutsOneCounterpart) {
  const auto cut = [](double lower) { return std::make_shared<SharedCut>(Cut{{{0, 1}}, lower}); };
  const CutRef present[] = {cut(1)};
  const CutRef foreign[] = {cut(1), cut(2), cut(2)};
  CutCopier copier(present);
  EXPECT_EQ(copier.counterpart(foreign[0]), present[0]);

  foreign[1]->lp_row = 7;
  const CutRef own = copier.counterpart(foreign[1]);
  EXPECT_NE(own, foreign[1]);
  EXPECT_EQ(own->lower, 2);
  EXPECT_EQ(own->lp_row, -1);
  EXPECT_EQ(copier.counterpart(foreign[2]), own);
}

TEST(NodeCopier, LetsTheTakersLpStartFromTheParentsCuts) {
  // The minimum of -x - 2y over the disc of radius 3.
  Problem problem;
  problem.add_column(-5, 5, -1);
  problem.add_column(-5, 5, -2);
  problem.add_cone(second_order_cone(3));
  problem.add_member({}, 3);
  for (const int j : {0, 1}) problem.add_member(std::vector<Entry>{{j, 1}});
  const double optimum = -3 * std::sqrt(5.0);

  Surroundings surroundings;
  const Environment& environment = surroundings.environment;
  GivenValue incumbent;
  const auto objective = [&](Relaxation& relaxation, Effort effort) {
    Evaluation evaluation;
    relaxation.solve(Domain(problem), kInfinity, effort, evaluation);
    return evaluation.objective;
  };

  OuterRelaxation giver(problem, environment, incumbent);
  EXPECT_LT(objective(giver, Effort::Dive), optimum - 1e-3);
  EXPECT_NEAR(objective(giver, Effort::Final), optimum, 1e-5);
  std::size_t giver_bytes = 0;
  const Node node{.inheritance = std::make_shared<Inheritance>(
                      std::vector<BoundChange>{{0, true, 4}}, giver.warm_start(), giver_bytes)};

  OuterRelaxation taker(problem, environment, incumbent);
  std::size_t taker_bytes = 0;
  const Node copy = NodeCopier(taker.cuts_in_lp()).copy(node, taker_bytes);
  EXPECT_GT(taker_bytes, 0);
  EXPECT_EQ(copy.inheritance->bounds(), node.inheritance->bounds());
  taker.resume(*copy.inheritance->start());
  EXPECT_NEAR(objective(taker, Effort::Dive), optimum, 1e-5);
}

}  // namespace
}  // namespace loxia::test
