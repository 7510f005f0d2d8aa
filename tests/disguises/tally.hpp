#pragma once

#include <cstdint>

#include "disguises/verdict.hpp"

namespace loxia::test {

struct Tally {
  std::int64_t solves() const { return right + unknown + wrong; }
  void count(Verdict::Kind kind) {
    ++(kind == Verdict::Right ? right : kind == Verdict::Unknown ? unknown : wrong);
  }

  std::int64_t right = 0;
  std::int64_t unknown = 0;
  std::int64_t wrong = 0;
};

/// The verdicts of the whole run, which the executable prints at its end.
Tally& overall_tally();

}  // namespace loxia::test
