#pragma once

#include <condition_variable>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

#include "support/stop.hpp"

namespace loxia {

/// Threads that run one job side by side, again and again.
class ThreadPool {
 public:
  /// `size` counts the calling thread.
  explicit ThreadPool(int size);
  ~ThreadPool();

  /// Runs job(0) on the calling thread and job(k) on thread k, and waits for all while it polls
  /// `stop`. An exception from any of them stops the solve and is thrown here.
  void run(const std::function<void(int)>& job, const Stop& stop);

 private:
  void serve(int index);
  void guarded(const std::function<void()>& action);

  std::mutex mutex_;
  std::condition_variable started_;
  std::condition_variable finished_;
  const std::function<void(int)>* job_ = nullptr;
  const Stop* stop_ = nullptr;
  int generation_ = 0;
  int busy_ = 0;
  bool closing_ = false;
  std::exception_ptr failure_;
  std::vector<std::thread> threads_;
};

}  // namespace loxia
