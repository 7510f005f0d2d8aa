#pragma once

#include <chrono>
#include <deque>
#include <string_view>
#include <vector>

#include "loxia/result.hpp"

namespace loxia {

/// The counters of one solve or one worker. Not thread-safe.
class Statistics {
 public:
  /// Finds or creates a counter. The reference stays valid: look it up once and keep it.
  Statistic& counter(std::string_view group, std::string_view name);
  void merge(const Statistics& other);
  /// The counters that were used, grouped.
  std::vector<Statistic> table() const;

 private:
  std::deque<Statistic> counters_;
};

/// Counts one call, and the time until it goes out of scope.
class Timed {
 public:
  explicit Timed(Statistic& counter) : counter_(counter) { ++counter_.calls; }
  ~Timed() { counter_.seconds += std::chrono::duration<double>(Clock::now() - start_).count(); }
  Timed(const Timed&) = delete;
  Timed& operator=(const Timed&) = delete;

 private:
  using Clock = std::chrono::steady_clock;
  Statistic& counter_;
  Clock::time_point start_ = Clock::now();
};

}  // namespace loxia
