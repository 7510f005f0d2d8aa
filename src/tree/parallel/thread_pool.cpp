#include "tree/parallel/thread_pool.hpp"

#include <utility>

#include "tree/parallel/polling_wait.hpp"

namespace loxia {

ThreadPool::ThreadPool(int size) {
  for (int index = 1; index < size; ++index) threads_.emplace_back([this, index] { serve(index); });
}

ThreadPool::~ThreadPool() {
  {
    const std::lock_guard lock(mutex_);
    closing_ = true;
  }
  started_.notify_all();
  for (std::thread& thread : threads_) thread.join();
}

void ThreadPool::guarded(const std::function<void()>& action) {
  try {
    action();
  } catch (...) {
    stop_->request(Status::Interrupted);
    const std::lock_guard lock(mutex_);
    if (!failure_) failure_ = std::current_exception();
  }
}

void ThreadPool::serve(int index) {
  std::unique_lock lock(mutex_);
  for (int seen = 0;; ++seen) {
    started_.wait(lock, [&] { return closing_ || generation_ != seen; });
    if (closing_) return;
    lock.unlock();
    guarded([&] { (*job_)(index); });
    lock.lock();
    if (--busy_ == 0) finished_.notify_one();
  }
}

void ThreadPool::run(const std::function<void(int)>& job, const Stop& stop) {
  std::unique_lock lock(mutex_);
  job_ = &job;
  stop_ = &stop;
  busy_ = static_cast<int>(threads_.size());
  ++generation_;
  lock.unlock();
  started_.notify_all();
  guarded([&] { job(0); });
  lock.lock();
  wait_polling(
      finished_, lock, [&] { return busy_ == 0; }, [&] { guarded([&] { stop.reached(); }); });
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
}

}  // namespace loxia
