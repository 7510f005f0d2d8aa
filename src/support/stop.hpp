#pragma once

#include <atomic>
#include <chrono>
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

  /// True from the moment a limit is hit. Costs one clock read.
  bool reached() const;
  /// Which limit was hit; meaningful once `reached`.
  Status reason() const { return reason_.load(); }
  /// Stops the solve from inside; the first reason given stays.
  void request(Status reason) const;

  double elapsed() const;
  double remaining() const;

 private:
  static constexpr Status kRunning = Status::Optimal;

  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::thread::id owner_ = std::this_thread::get_id();
  double time_limit_;
  double memory_limit_mb_;
  std::function<bool()> interrupted_;
  mutable double next_poll_ = 0;
  mutable std::atomic<Status> reason_ = kRunning;
};

}  // namespace loxia
