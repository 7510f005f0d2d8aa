#pragma once

#include <cstdint>

#include "support/statistics.hpp"
#include "support/stop.hpp"
#include "support/techniques.hpp"

namespace loxia {

/// The part of a solve's `Environment` that techniques of the tree get: what is switched on, when
/// to end, and where to count. They see no options, hooks or log.
struct TechniqueContext {
  const Techniques& techniques;
  const Stop& stop;
  Statistics& statistics;
  std::int64_t& work;  ///< See `Environment::work`.
  std::int64_t seed = 0;
};

}  // namespace loxia
