#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "loxia/model.hpp"
#include "loxia/options.hpp"
#include "loxia/result.hpp"

namespace loxia {

class ConicSolver;
class MipSolver;

struct Progress {
  std::int64_t nodes = 0;
  std::int64_t open_nodes = 0;
  std::optional<double> objective;
  std::optional<double> bound;
  std::optional<double> gap;
  double seconds = 0;
};

/// What a caller can plug into a solve; all of it is optional. Callbacks never run concurrently.
/// An exception from one ends the solve and reaches the caller.
struct Hooks {
  /// Receives the log one line at a time, without the newline. Nothing is printed otherwise.
  std::function<void(std::string_view)> log;
  /// Polled about every 10 ms on the calling thread; true ends the solve as `Interrupted`.
  std::function<bool()> stop;
  /// Called with each line of the progress table.
  std::function<void(const Progress&)> progress;
  /// Called with each new best point.
  std::function<void(const Solution&)> incumbent;
  /// Sees each point before it is accepted, and returns rows that all solutions must satisfy. The
  /// point is rejected if it violates one of them.
  std::function<std::vector<Row>(std::span<const double> x)> lazy_rows;

  /// Starting points with one value per variable. NaN marks a value for the solver to complete.
  std::vector<std::vector<double>> starts;

  /// Replaces the built-in interior-point method.
  std::shared_ptr<ConicSolver> conic_solver;
  /// Solves the outer approximation of the methods iterative and mip-driven.
  std::shared_ptr<MipSolver> mip_solver;

  /// Told if the solve changes the model, as it does to repair a nearly convex objective. The log
  /// has the same text.
  std::function<void(std::string_view)> warning;
};

/// Solves the model. Throws `InputError` for a nonconvex objective, an option out of range or an
/// impossible combination of method and back end. Separate calls may run on separate threads.
Result solve(const Model& model, const Options& options = {}, const Hooks& hooks = {});

/// The release, such as "0.1.0".
std::string_view version();

}  // namespace loxia
