#include "units/clean_form.hpp"

#include <gtest/gtest.h>

#include "support/sketch.hpp"

namespace loxia::test {
namespace {

class Cleaning : public ::testing::Test, protected Sketch {
 protected:
  const CleanForm& clean() {
    form_.emplace(model);
    return clean_.emplace(*form_);
  }

 private:
  std::optional<StandardForm> form_;
  std::optional<CleanForm> clean_;
};

TEST_F(Cleaning, DropsARowOfRoundOff) {
  const Affine x = continuous(0, 3);
  const Affine y = continuous();
  at_most(x + y, 2);
  equal(2.2e-16 * x - 1.1e-16 * y, -5e-17);
  const CleanForm& form = clean();
  EXPECT_EQ(form.removed_rows(), 1);
  EXPECT_TRUE(form.problem().rows[1].empty());
}

TEST_F(Cleaning, KeepsARowThatIsTinyBecauseItsColumnsAreHuge) {
  at_most(3e-16 * continuous(0, 6e8) + 7e-16 * continuous(0, 3e8), 2e-7);
  EXPECT_EQ(clean().removed_rows(), 0);
}

TEST_F(Cleaning, DropsAnEntryOfRoundOffButNoTermBesideABigM) {
  const Affine x = continuous(0, 1);
  const Affine z = binary();
  at_least(x + 1e15 * z, 0.5);
  at_most(1.1e-16 * x + z + continuous(0, 2), 2);
  const auto removed = clean().removed_entries();
  ASSERT_EQ(removed.size(), 1);
  EXPECT_EQ(removed[0].line, 1);
  EXPECT_EQ(removed[0].entry.index, 0);
}

TEST_F(Cleaning, KeepsTheSmallEntriesOfAScaledPsdCone) {
  const Affine x = continuous(-2, 2);
  cone(ConeKind::Psd, {0x1p24 * (x + 3), 0.125 * x + 0.25, 0x1p-30 * (3 - x)});
  EXPECT_TRUE(clean().removed_entries().empty());
}

// The second head is under the round-off of the first, and is all that the cone says.
TEST_F(Cleaning, RewritesAHyperbolicConeInEachSpelling) {
  for (int spelling = 0; spelling < 4; ++spelling) {
    model = {};
    const Affine t = continuous();
    const auto spelled = [&](const Affine& a, int bit) {
      return (spelling & bit) != 0 ? named(a) : a;
    };
    cone(ConeKind::SecondOrder,
         {spelled(1e-9 * t + 1e9, 1), 2 * continuous(1, 2), spelled(1e9 - 1e-9 * t, 2)});
    const Problem& problem = clean().problem();
    ASSERT_EQ(problem.cones[0].cone->kind(), ConeKind::RotatedSecondOrder) << spelling;
    EXPECT_TRUE(problem.members[0].empty()) << spelling;
    ASSERT_EQ(problem.members[1].size(), 1) << spelling;
    EXPECT_DOUBLE_EQ(problem.member_constant[0] * problem.members[1][0].value, 2) << spelling;
  }
}

TEST_F(Cleaning, TakesNoRowOfRoundOffForADefinition) {
  const Affine x = continuous(1, 2);
  const Affine y = continuous(-3, 3);
  equal(0x1p-53 * (x - y), 0);
  cone(ConeKind::SecondOrder, {x + 1, y, 0.5 * x});
  EXPECT_EQ(clean().problem().cones[0].cone->kind(), ConeKind::SecondOrder);
}

}  // namespace
}  // namespace loxia::test
