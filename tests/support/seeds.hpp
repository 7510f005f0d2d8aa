#pragma once

#include <cstdlib>

namespace loxia::test {

/// How many seeds a property test runs: `usual`, times LOXIA_TEST_EFFORT if that is set.
inline int seed_count(int usual) {
  const char* effort = std::getenv("LOXIA_TEST_EFFORT");
  return effort != nullptr ? static_cast<int>(usual * std::strtod(effort, nullptr)) : usual;
}

}  // namespace loxia::test
