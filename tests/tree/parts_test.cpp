#include <gtest/gtest.h>

#include "tree/given_value.hpp"
#include "tree/propagation/cutoff.hpp"
#include "tree/propagation/reduced_cost_fixing.hpp"
#include "tree/propagation/row_propagator.hpp"
#include "tree/search/node_queue.hpp"

namespace loxia::test {
namespace {

class TreeParts : public ::testing::Test {
 protected:
  TreeParts() {
    problem.add_column(0, 10, 1000, true);
    problem.add_column(0, 10, 3000, true);
  }

  Problem problem;
  GivenValue incumbent;
};

TEST_F(TreeParts, ASteppedObjectivePrunesUpToTheNextBetterValue) {
  Cutoff cutoff(problem, incumbent, GapRule(Options{}), true);
  incumbent.best = 5000;
  EXPECT_FALSE(cutoff.prune(4000));
  EXPECT_TRUE(cutoff.prune(4010));
  EXPECT_EQ(cutoff.rounded(3010), 4000);
  // A point found before a presolve may lie between two values.
  incumbent.best = 5000.5;
  EXPECT_FALSE(cutoff.prune(5000));
}

TEST_F(TreeParts, WhatTheGapPrunesStaysInTheBound) {
  Cutoff cutoff(problem, incumbent, GapRule({.rel_gap = 0.1}), false);
  incumbent.best = 100;
  Domain domain(problem);
  EXPECT_EQ(fix_by_reduced_costs({{{0, 4}, {1, -30}}, 380}, cutoff, domain), 2);
  EXPECT_EQ(domain.upper()[0], 2);
  EXPECT_EQ(domain.lower()[1], 10);
  EXPECT_EQ(cutoff.lowest_pruned(), 92);
}

TEST_F(TreeParts, RowsPropagateAndRetract) {
  problem.add_row(std::vector<Entry>{{0, 2}, {1, 3}}, 7, 12);
  Domain domain(problem);
  RowPropagator rows(problem, domain, false);
  rows.propagate(domain);
  EXPECT_EQ(domain.upper()[1], 4);
  const int mark = domain.mark();
  for (const double value : {0, 5}) {
    domain.fix(0, value);
    rows.propagate(domain);
    EXPECT_EQ(value == 0 ? domain.lower()[1] : domain.upper()[1], value == 0 ? 3 : 0);
    rows.retract(domain, mark);
    domain.undo(mark);
  }
  rows.limit_objective(3500);
  rows.propagate(domain);
  EXPECT_TRUE(domain.is_empty());
}

TEST(NodeQueue, GivesEachNodeOnceInEitherOrder) {
  NodeQueue queue;
  for (int k = 0; k < 500; ++k) queue.push({.bound = 1.0 * k, .estimate = 1000.0 - k, .depth = k});
  for (int k = 0; k < 250; ++k) {
    EXPECT_EQ(queue.lowest_bound(), k);
    EXPECT_EQ(queue.pop_best_bound().depth, k);
    EXPECT_EQ(queue.pop_best_estimate().depth, 499 - k);
  }
  EXPECT_TRUE(queue.empty());
}

TEST(Frontier, CarriesPathsWithTheirSharedLinksOnce) {
  const Path parent(Path(), {0, true, 3});
  const Node nodes[] = {{.path = Path(parent, {1, true, 0}), .bound = 1},
                        {.path = Path(parent, {1, false, 1}), .bound = 2}};
  Frontier frontier;
  FrontierWriter writer(frontier, Frontier::kRoot);
  for (const Node& node : nodes) writer.add(node);
  EXPECT_EQ(frontier.links.size(), 3);
  const std::vector<double> lower{0, 0};
  const std::vector<double> upper{3, 1};
  const std::vector<Node> read = to_nodes(frontier, lower, upper);
  std::vector<BoundChange> changes;
  read.at(1).path.for_each([&](BoundChange change) { changes.push_back(change); });
  EXPECT_EQ(changes, (std::vector<BoundChange>{{1, false, 1}}));
  EXPECT_EQ(read[1].bound, 2);
}

}  // namespace
}  // namespace loxia::test
