#pragma once

#include <condition_variable>
#include <cstdint>
#include <exception>
#include <mutex>
#include <vector>

#include "support/stop.hpp"
#include "tree/parallel/polling_wait.hpp"

namespace loxia {

/// Where each thread posts one message per round for the others to read. A thread posts for a round
/// only when it has read all messages of the round before, so two per thread are all that is kept.
template <class Message>
class MessageBoard {
 public:
  /// Thrown in a thread that waits for one that has failed.
  struct Abandoned : std::exception {};

  /// `stop` is polled during a wait.
  MessageBoard(int threads, const Stop& stop)
      : stop_(stop), posted_(threads), messages_(2 * posted_.size()) {}

  /// The message that a thread is to fill in and post next. It holds that of two rounds ago.
  Message& draft(int thread) { return message(thread, posted_[thread]); }
  void post(int thread) {
    change([&] { ++posted_[thread]; });
  }
  /// Waits until the message is posted. Rounds count from zero.
  const Message& read(int thread, std::int64_t round) {
    std::unique_lock lock(mutex_);
    wait_polling(
        changed_, lock, [&] { return abandoned_ || posted_[thread] > round; },
        [&] { stop_.reached(); });
    if (abandoned_) throw Abandoned();
    return message(thread, round);
  }

  void abandon() {
    change([&] { abandoned_ = true; });
  }

 private:
  Message& message(int thread, std::int64_t round) { return messages_[2 * thread + round % 2]; }
  template <class Action>
  void change(Action action) {
    {
      const std::lock_guard lock(mutex_);
      action();
    }
    changed_.notify_all();
  }

  const Stop& stop_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<std::int64_t> posted_;  ///< How many messages, by thread.
  std::vector<Message> messages_;
  bool abandoned_ = false;
};

}  // namespace loxia
