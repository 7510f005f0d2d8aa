#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>

#include "loxia/solve.hpp"
#include "method/reporter.hpp"
#include "support/statistics.hpp"
#include "support/stop.hpp"
#include "support/techniques.hpp"

namespace loxia {

class KnownPoint;
class LpSolver;

/// The surroundings of a method: its settings, its limits, and where it reports.
struct Environment {
  const Options& options;
  const Techniques& techniques;
  /// For the back ends. Methods reach the callbacks through the reporter and the incumbent.
  const Hooks& hooks;
  const Stop& stop;
  Reporter& reporter;
  Statistics& statistics;
  /// Counted work so far, in units of roughly one nanosecond. Effort is shared out by this count
  /// and never by the clock, so that runs repeat.
  std::int64_t& work;
  /// If set, the tree uses what this returns in place of each LP solver. Tests inject faults here.
  std::function<std::unique_ptr<LpSolver>(std::unique_ptr<LpSolver>)> wrap_lp = nullptr;
  /// In the columns of the problem in hand; null unless debugging.
  const KnownPoint* known_point = nullptr;

  /// For another search under the same stop and counts. It watches no point.
  Environment with(const Options& other_options, Reporter& other_reporter) const {
    return {other_options, techniques, hooks, stop, other_reporter, statistics, work, wrap_lp};
  }
  Environment watching(const KnownPoint* point) const {
    Environment copy = *this;
    copy.known_point = point;
    return copy;
  }
};

/// How a method ended. Its points are with the incumbent.
struct MethodResult {
  /// `Optimal` says only that the method ran to its end: the bound and the incumbent tell what it
  /// proved. `Unbounded` says only that the relaxation has an improving ray.
  Status status = Status::NumericalError;
  /// No feasible point is better than both this and the incumbent.
  double bound = -kInfinity;
  std::string method;
  std::int64_t nodes = 0;
  std::int64_t iterations = 0;
};

}  // namespace loxia
