#include "conic/kkt/structure_memory.hpp"

#include <gtest/gtest.h>

#include <numeric>

#include "loxia/model.hpp"
#include "support/random.hpp"

namespace loxia::conic {
namespace {

class Structures : public ::testing::Test {
 protected:
  using Links = std::vector<SymmetricPattern::Position>;

  static std::vector<int> keys_from(int first, int end) {
    std::vector<int> keys(end - first);
    std::iota(keys.begin(), keys.end(), first);
    return keys;
  }

  // Couples consecutive keys, and the indices in `links`.
  static SymmetricPattern chain(const std::vector<int>& keys, const Links& links) {
    SymmetricPattern pattern{static_cast<int>(keys.size()), links};
    for (int i = 0; i < pattern.order; ++i) {
      for (int j = 0; j <= i; ++j) {
        if (std::abs(keys[i] - keys[j]) <= 1) pattern.positions.push_back({i, j});
      }
    }
    return pattern;
  }

  // The matrix is a graph's Laplacian plus the identity, so it leaves a constant as it is.
  void expect_solves(const SymmetricPattern& pattern) {
    ldl.allocate();
    std::ranges::fill(ldl.values(), 0.0);
    std::vector<double> degrees(pattern.order, 1);
    for (const auto [i, j] : pattern.positions) {
      if (i == j) continue;
      ++degrees[i];
      ++degrees[j];
    }
    for (std::size_t k = 0; k < pattern.positions.size(); ++k) {
      const auto [i, j] = pattern.positions[k];
      ldl.values()[ldl.slots()[k]] += i == j ? degrees[i] : -1;
    }
    ASSERT_TRUE(ldl.factor(std::vector(pattern.order, 1e-9), Stop()));
    std::vector<double> x(pattern.order, 3);
    ldl.solve(x);
    for (const double value : x) ASSERT_NEAR(value, 3, 1e-10);
  }

  bool analyzes(const std::vector<int>& keys, const Links& links = {}) {
    const SymmetricPattern pattern = chain(keys, links);
    const std::int64_t before = memory.analyses();
    EXPECT_TRUE(memory.prepare(pattern, keys, kInfinity, ldl));
    expect_solves(pattern);
    return memory.analyses() > before;
  }

  StructureMemory memory;
  SparseLdl ldl;
};

TEST_F(Structures, OfAncestorsServeTheirDescendantsInAnyOrder) {
  EXPECT_TRUE(analyzes(keys_from(0, 200)));
  const std::int64_t whole = ldl.factor_work();
  std::vector<int> half = keys_from(50, 150);
  std::ranges::reverse(half);
  EXPECT_FALSE(analyzes(half));
  EXPECT_LT(ldl.factor_work(), 0.6 * whole);
  EXPECT_FALSE(analyzes(keys_from(5, 35)));
  EXPECT_FALSE(analyzes(keys_from(0, 200)));
}

TEST_F(Structures, MakeRoomForNewKeysAndPositionsAndKeepTheOld) {
  EXPECT_TRUE(analyzes(keys_from(0, 100)));
  EXPECT_TRUE(analyzes(keys_from(5, 105)));
  EXPECT_TRUE(analyzes(keys_from(0, 100), {{40, 50}}));
  EXPECT_FALSE(analyzes(keys_from(0, 105), {{40, 50}}));
  EXPECT_FALSE(analyzes(keys_from(0, 100)));
}

TEST_F(Structures, HaveRoomForAPatternThatWasOnlyAdded) {
  const std::vector<int> all = keys_from(0, 100);
  memory.add(chain(all, {}), all);
  EXPECT_EQ(memory.analyses(), 0);
  EXPECT_TRUE(analyzes(keys_from(0, 30)));
  EXPECT_FALSE(analyzes(keys_from(60, 100)));
  memory.clear();
  EXPECT_FALSE(memory.has(5));
  EXPECT_TRUE(analyzes(keys_from(60, 100)));
}

TEST_F(Structures, NeedNoRoomForANewKeyThatFillsNothing) {
  EXPECT_TRUE(analyzes(keys_from(0, 50)));
  std::vector<int> keys = keys_from(0, 50);
  keys.push_back(70);
  EXPECT_FALSE(analyzes(keys, {{50, 20}, {50, 21}}));
  EXPECT_TRUE(analyzes(keys, {{50, 20}, {50, 30}}));
}

TEST_F(Structures, ServeRandomSubsetsOfAGrowingGraph) {
  Random random(2);
  for (int node = 0; node < 200; ++node) {
    std::vector<int> keys = keys_from(node / 4, 80 + node / 2);
    std::erase_if(keys, [&](int) { return random.chance(node % 7 == 0 ? 0.7 : 0.05); });
    const int last = static_cast<int>(keys.size()) - 1;
    Links links;
    for (int i = 0; i < last && node % 5 == 0; ++i) links.push_back({last, i});
    analyzes(keys, links);
  }
  EXPECT_LT(memory.analyses(), 200);
}

TEST_F(Structures, AreMadeOnceDenseFactorsHaveCostAsMuchAndSeldomIfThoseAreCheaper) {
  const std::vector<int> keys = keys_from(0, 50);
  const SymmetricPattern pattern = chain(keys, {});
  EXPECT_FALSE(memory.prepare(pattern, keys, 1000, ldl));
  EXPECT_FALSE(memory.prepare(pattern, keys, 1000, ldl));
  EXPECT_EQ(memory.analyses(), 0);
  EXPECT_TRUE(memory.prepare(pattern, keys, 1000, ldl));
  for (int k = 0; k < 500; ++k) {
    memory.clear();
    EXPECT_FALSE(memory.prepare(pattern, keys, 100, ldl));
  }
  EXPECT_EQ(memory.analyses(), 2);
}

}  // namespace
}  // namespace loxia::conic
