#pragma once

#include <cstdint>
#include <utility>

#include "context/environment.hpp"

namespace loxia::test {

/// Owns all that an `Environment` refers to, for a test that calls a part of the solver directly.
struct Surroundings {
  explicit Surroundings(Options given = {})
      : options(std::move(given)), techniques(options.disable), stop(options.time_limit) {}

  Environment stopped_by(const Stop& other) {
    return {options, techniques, hooks, other, reporter, statistics, work};
  }

  Options options;
  Techniques techniques;
  Hooks hooks;
  Stop stop;
  Reporter reporter;
  Statistics statistics;
  std::int64_t work = 0;
  Environment environment = stopped_by(stop);
};

}  // namespace loxia::test
