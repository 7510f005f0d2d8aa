#include <gtest/gtest.h>

#include <filesystem>

#include "fuzz/harness.hpp"
#include "support/random.hpp"
#include "support/scratch_folder.hpp"

namespace loxia::test {
namespace {

// Calls `visit` with the parser and the content of each file in seeds/PARSER/.
template <class Visit>
void for_each_seed(const Visit& visit) {
  for (const auto& entry : std::filesystem::recursive_directory_iterator(LOXIA_SEEDS)) {
    if (!entry.is_regular_file()) continue;
    SCOPED_TRACE(entry.path());
    visit(entry.path().parent_path().filename().string(), file_content(entry.path()));
  }
}

TEST(Fuzz, SeedsAreValid) {
  int seeds = 0;
  for_each_seed([&](const std::string& parser, const std::string& text) {
    EXPECT_TRUE(fuzz_parser(parser, text));
    ++seeds;
  });
  EXPECT_GE(seeds, 4);
}

TEST(Fuzz, DamagedSeedsAreReadOrRefused) {
  for_each_seed([](const std::string& parser, const std::string& text) {
    Random random(text.size());
    const int last = static_cast<int>(text.size()) - 1;
    for (int trial = 0; trial < 300; ++trial) {
      std::string damaged = text;
      damaged[random.integer(0, last)] = text[random.integer(0, last)];
      if (random.chance(0.2)) damaged.resize(random.integer(0, last));
      EXPECT_NO_THROW(fuzz_parser(parser, damaged)) << damaged;
    }
  });
}

}  // namespace
}  // namespace loxia::test
