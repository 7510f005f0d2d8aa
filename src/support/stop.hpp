#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <functional>
#include <thread>

#include "loxia/result.hpp"

namespace loxia {

/// The clock of a solve, and the limits that every inner loop obeys: time, memory and the caller's
/// interrupt. It decides only when to stop, never what to do. Safe to poll from any thread.
class Stop {
 public:
  /// `interrupted` is called on the constructing thread only.
  explicit Stop(double time_limit = kInfinity, double memory_limit_mb = kInfinity,
                std::function<bool()> interrupted = {});
  /// Stops with `outer`, and also once `is_spent` holds for the work that `reached` is told of.
  Stop(const Stop& outer, std::function<bool(std::int64_t uncounted_work)> is_spent);

  /// True from the moment a limit is hit. Costs one clock read. A solver that adds its work to the
  /// count only when it returns passes what it has done so far.
  bool reached(std::int64_t uncounted_work = 0) const;
  /// Which limit was hit; meaningful once `reached`.
  Status reason() const { return static_cast<Status>(reason_.load()); }
  /// Stops the solve from inside; the first reason given stays.
  void request(Status reason) const;
  /// Adds to the work that kernels have done since the limit was hit, and returns the total.
  std::int64_t add_overrun(std::int64_t work) const { return overrun_ += work; }

  double elapsed() const;
  double remaining() const;

 private:
  static constexpr int kRunning = -1;

  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::thread::id owner_ = std::this_thread::get_id();
  double time_limit_ = kInfinity;
  double memory_limit_mb_ = kInfinity;
  std::function<bool()> interrupted_;
  const Stop* outer_ = nullptr;
  std::function<bool(std::int64_t)> is_spent_;
  mutable double next_poll_ = 0;
  mutable std::atomic<std::int64_t> overrun_ = 0;
  mutable std::atomic<int> reason_ = kRunning;  ///< Or a `Status`.
};

}  // namespace loxia
