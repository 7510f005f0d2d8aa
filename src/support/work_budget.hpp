#pragma once

#include <cstdint>

#include "support/stop.hpp"

namespace loxia {

/// How long a technique may run: until the solve stops, or its counted work reaches a limit.
class WorkBudget {
 public:
  /// `work` is the count of the solve, and `limit` a value of that count.
  WorkBudget(const Stop& stop, std::int64_t& work, std::int64_t limit = 0)
      : stop_(stop), work_(work), limit_(limit) {}

  void set_limit(std::int64_t limit) { limit_ = limit; }
  /// Counts work that no solver has counted, in units of roughly one nanosecond.
  void charge(std::int64_t work) { work_ += work; }
  std::int64_t left() const { return limit_ - work_; }
  bool is_spent() const { return left() <= 0 || stop_.reached(); }
  const Stop& stop() const { return stop_; }

 private:
  const Stop& stop_;
  std::int64_t& work_;
  std::int64_t limit_;
};

}  // namespace loxia
