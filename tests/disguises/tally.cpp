#include "disguises/tally.hpp"

#include <fmt/format.h>

namespace loxia::test {
namespace {

class TallyPrinter : public ::testing::Environment {
  void TearDown() override {
    const Tally& tally = overall_tally();
    fmt::print("Disguised models: {} solves, {} right, {} unknown, {} wrong\n", tally.solves(),
               tally.right, tally.unknown, tally.wrong);
  }
};

// NOLINTNEXTLINE(bugprone-throwing-static-initialization): gtest_main leaves no other place.
[[maybe_unused]] const auto* const kTallyPrinter = AddGlobalTestEnvironment(new TallyPrinter);

}  // namespace

Tally& overall_tally() {
  static Tally tally;
  return tally;
}

}  // namespace loxia::test
