#pragma once

#include <cstdint>
#include <optional>

#include "simplex/lp_types.hpp"
#include "simplex/tuning.hpp"
#include "support/stop.hpp"

namespace loxia::simplex {

/// Counts the pivots of one solve, and says when it must end.
class PivotBudget {
 public:
  PivotBudget(int pivot_limit, int variables, const Stop& stop, std::int64_t work)
      : stop_(stop),
        pivot_limit_(pivot_limit),
        attempts_left_(kPivotAllowance + kPivotsPerVariable * variables),
        start_work_(work),
        next_poll_(work + kPollWork) {}

  /// Called before each attempt at a pivot: the status to end with, if any.
  std::optional<LpStatus> refusal(std::int64_t work) {
    if (pivots_ >= pivot_limit_) return LpStatus::IterationLimit;
    if (--attempts_left_ < 0 || repairs_ > kMaxRepairs) return LpStatus::Failed;
    if (work < next_poll_) return std::nullopt;
    next_poll_ = work + kPollWork;
    return stop_.reached(work - start_work_) ? std::optional(LpStatus::Stopped) : std::nullopt;
  }

  void count_pivot() { ++pivots_; }
  void count_repair() { ++repairs_; }
  int pivots() const { return pivots_; }

 private:
  const Stop& stop_;
  int pivot_limit_;
  std::int64_t attempts_left_;
  std::int64_t start_work_;
  std::int64_t next_poll_;
  int pivots_ = 0;
  int repairs_ = 0;
};

}  // namespace loxia::simplex
