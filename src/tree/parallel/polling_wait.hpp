#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>

namespace loxia {

/// Waits until `is_done`, and calls `poll` now and then without the lock. The caller's interrupt is
/// noticed only on its own thread, so that thread must keep polling the stop while it waits.
template <class IsDone, class Poll>
void wait_polling(std::condition_variable& changed, std::unique_lock<std::mutex>& lock,
                  IsDone is_done, Poll poll) {
  constexpr std::chrono::milliseconds kBetweenPolls(5);
  while (!changed.wait_for(lock, kBetweenPolls, is_done)) {
    lock.unlock();
    poll();
    lock.lock();
  }
}

}  // namespace loxia
