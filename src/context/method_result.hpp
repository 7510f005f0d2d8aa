#pragma once

#include <cstdint>
#include <string>

#include "loxia/model.hpp"

namespace loxia {

/// Why a method returned. What it proved is told by its bound and the incumbent.
enum class Ending {
  Completed,      ///< It had nothing left to do.
  RelaxationRay,  ///< The relaxation has an improving ray, or seems to.
  NodeLimit,      ///< Or the limit on its counted work.
  IterationLimit,
  Stopped,  ///< By its `Stop`, which has the reason.
  Failed,
};

/// How a method ended. Its points are with the incumbent.
struct MethodResult {
  Ending ending = Ending::Failed;
  /// No feasible point is better than both this and the incumbent.
  double bound = -kInfinity;
  std::string method;
  std::int64_t nodes = 0;
  std::int64_t iterations = 0;
};

}  // namespace loxia
