#include "units/units.hpp"

#include <gtest/gtest.h>

namespace loxia::test {
namespace {

TEST(Units, AColumnThatMustBeZeroGetsNoHugeOne) {
  const Interval bounds[] = {{0, 0}, {-1e-17, 1e-17}, {0, 0}, {0, kInfinity}};
  Magnitudes magnitudes{.columns = {40, 40, -30, 40}};
  keep_zeros_modest(bounds, magnitudes);
  EXPECT_EQ(magnitudes.columns, (std::vector<double>{0, 0, -30, 40}));
}

}  // namespace
}  // namespace loxia::test
