#include <gtest/gtest.h>

#include <numeric>
#include <thread>

#include "tree/branching/pseudocosts.hpp"
#include "tree/parallel/message_board.hpp"
#include "tree/parallel/round_plan.hpp"

namespace loxia::test {
namespace {

SearchProgress with_open(std::int64_t open_nodes, double bound) {
  return {.nodes = 1000,
          .open_nodes = open_nodes,
          .work = 1'000'000'000,
          .bound = bound,
          .open_bound = bound,
          .incumbent = 10};
}

TEST(RoundPlan, MovesNodesToASearchWithFewOrPoorOnes) {
  const std::vector progresses{with_open(0, kInfinity), with_open(100, 0), with_open(100, 5),
                               with_open(100, 1)};
  const RoundPlan plan = plan_round(progresses, 0, {});
  EXPECT_EQ(plan.roles[1].gives_to, 0);
  EXPECT_EQ(plan.roles[0].takes_from, 1);
  EXPECT_EQ(plan.roles[3].gives_to, 2);
  EXPECT_EQ(plan.roles[2].takes_from, 3);

  // The same progresses once more are from before those moves.
  for (const RoundPlan::Role role : plan_round(progresses, 0, plan).roles)
    EXPECT_FALSE(role.moves_nodes());
}

TEST(RoundPlan, LeavesEqualSearchesAlone) {
  const std::vector progresses{with_open(100, 0), with_open(60, 0.5)};
  for (const RoundPlan::Role role : plan_round(progresses, 0, {}).roles)
    EXPECT_FALSE(role.moves_nodes());
}

TEST(RoundPlan, ShortensRoundsAsTheNodesRunOut) {
  const auto work = [](std::int64_t open_nodes) {
    return plan_round(std::vector{with_open(open_nodes, 0), with_open(0, kInfinity)}, 0, {}).work;
  };
  EXPECT_LT(work(1), work(10));
  EXPECT_LT(work(10), work(1000));
  EXPECT_GT(plan_round(std::vector<SearchProgress>(2), 0, {}).work, 0);
}

TEST(RoundPlan, GivesTheLastNodesOfALimitToSearchesThatCanUseThem) {
  const std::vector progresses{with_open(0, kInfinity), with_open(0, kInfinity), with_open(5, 0)};
  EXPECT_EQ(share_nodes(progresses, 1), (std::vector<std::int64_t>{0, 0, 1}));
  EXPECT_EQ(share_nodes(progresses, 8), (std::vector<std::int64_t>{3, 2, 3}));
}

TEST(MessageBoard, KeepsEachNoticeUntilAllHaveReadIt) {
  constexpr int kThreads = 4;
  constexpr int kRounds = 500;
  const Stop stop;
  MessageBoard<int> board(kThreads, stop);
  std::vector<int> misread(kThreads);
  std::vector<std::thread> threads(kThreads);
  for (int index = 0; index < kThreads; ++index) {
    threads[index] = std::thread([&, index] {
      for (int round = 0; round < kRounds; ++round) {
        board.draft(index) = kThreads * round + index;
        board.post(index);
        if (round % kThreads == index) std::this_thread::yield();
        for (int other = 0; other < kThreads; ++other)
          misread[index] += board.read(other, round) == kThreads * round + other ? 0 : 1;
      }
    });
  }
  for (std::thread& thread : threads) thread.join();
  EXPECT_EQ(std::accumulate(misread.begin(), misread.end(), 0), 0);
}

TEST(MessageBoard, PollsTheStopAndReleasesAReaderWhenAbandoned) {
  std::function<void()> on_poll;
  const Stop stop(kInfinity, kInfinity, [&] {
    on_poll();
    return false;
  });
  MessageBoard<int> board(2, stop);
  on_poll = [&] { board.abandon(); };
  EXPECT_THROW(board.read(1, 0), MessageBoard<int>::Abandoned);
}

TEST(Pseudocosts, PassOnTheirOwnObservationsOnce) {
  Pseudocosts first(2);
  Pseudocosts second(2);
  first.take_observations();
  second.take_observations();
  first.record_gain(1, true, 0.5, 3);
  second.learn(first.take_observations());
  EXPECT_EQ(second.gains(), (std::vector<Frontier::Pseudocost>{{1, true, 6, 1}}));
  EXPECT_TRUE(first.take_observations().empty());
  EXPECT_TRUE(second.take_observations().empty());
}

}  // namespace
}  // namespace loxia::test
