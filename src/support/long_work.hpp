#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <exception>

#include "support/stop.hpp"

// How limits reach the kernels that take no `Stop`. One eigendecomposition or factorization can run
// for seconds, and half of one is of no use. So a kernel counts its work as it goes, and if a limit
// has been hit, that throws to the innermost `run_within` on the thread. No caller in between sees
// a partial result. Outside any `run_within`, a kernel always finishes.
namespace loxia {

/// The work, in units of roughly one nanosecond, that kernels may do in all once a limit is hit. It
/// lets a solve check its last iterate and return by its usual path.
inline constexpr std::int64_t kWindDownWork = 150'000'000;
/// The work of the first write to a number in new memory, with its page fault.
inline constexpr std::int64_t kWorkPerNewNumber = 8;
/// The work between two polls.
inline constexpr std::int64_t kWorkBetweenPolls = 1'000'000;

class WorkAbandoned : public std::exception {
 public:
  const char* what() const noexcept override { return "a limit of the solve was reached"; }
};

/// While it lives, the kernels on this thread obey `stop`, after `grace` work. If that is null,
/// they obey nothing.
class WorkWatch {
 public:
  explicit WorkWatch(const Stop* stop, std::int64_t grace = 0);
  ~WorkWatch();
  WorkWatch(const WorkWatch&) = delete;
  WorkWatch& operator=(const WorkWatch&) = delete;

  /// Kernels call this at least every few milliseconds. May throw `WorkAbandoned`.
  static void count(std::int64_t work) {
    unpolled_ += work;
    if (unpolled_ >= kWorkBetweenPolls) poll();
  }
  /// For a kernel that waits: polls now, and gives no grace.
  static void poll_without_grace();
  /// How many kernels on this thread are in the middle of a poll.
  static std::size_t open_polls() { return open_polls_; }

 private:
  static void poll();

  static inline thread_local constinit const WorkWatch* innermost_ = nullptr;
  static inline thread_local constinit std::int64_t unpolled_ = 0;
  static inline thread_local constinit std::size_t open_polls_ = 0;

  const Stop* stop_;
  std::int64_t grace_;
  const WorkWatch* outer_;
};

/// Runs `action` under a `WorkWatch`. False if it was abandoned.
template <class Action>
bool run_within(const Stop& stop, std::int64_t grace, const Action& action) {
  try {
    const WorkWatch watch(&stop, grace);
    action();
    return true;
  } catch (const WorkAbandoned&) {
    return false;
  }
}

/// This thread's work space of a type, for use across kernels. A poll runs the caller's hooks,
/// which may call the library again, and such a call gets a work space of its own.
template <class Scratch>
Scratch& thread_scratch() {
  thread_local std::deque<Scratch> levels;
  while (levels.size() <= WorkWatch::open_polls()) levels.emplace_back();
  return levels[WorkWatch::open_polls()];
}

}  // namespace loxia
