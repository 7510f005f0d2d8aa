#include "backends/highs_mip_run.hpp"

#include <chrono>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <thread>
#include <utility>

namespace loxia {
namespace {

constexpr std::size_t kMostHighsPoints = 20;
// On integers with a wide range HiGHS can dive without end. Its node count stands still meanwhile.
constexpr int kMostPollsInOneDive = 3000;
constexpr std::chrono::milliseconds kHighsPollPeriod(5);
constexpr int kPollsOfGrace = 30;

// What the two threads share; the mutex guards all of it.
struct HighsListener {
  std::mutex mutex;
  std::condition_variable ended;
  const MipCallbacks* callbacks = nullptr;  // Not to be called once `stopping`.
  bool watches_dives = false;
  bool stopping = false;
  int polls_in_dive = 0;
  std::exception_ptr exception;
  HighsMipRun run;

  template <class Action>
  void guarded(Action action) {
    try {
      action();
    } catch (...) {
      exception = std::current_exception();
      stopping = true;
    }
  }

  void ask() { stopping = stopping || callbacks->stop(run.bound, run.nodes); }

  void take_point(const HighsCallbackDataOut& out) {
    run.points.emplace(run.points.begin(), out.mip_solution,
                       out.mip_solution + out.mip_solution_size);
    if (run.points.size() > kMostHighsPoints) run.points.pop_back();
  }

  void take_progress(const HighsCallbackDataOut& out) {
    run.bound = out.mip_dual_bound;
    polls_in_dive =
        std::exchange(run.nodes, out.mip_node_count) != out.mip_node_count ? 0 : polls_in_dive + 1;
    if (watches_dives && polls_in_dive > kMostPollsInOneDive) stopping = run.lost_in_dive = true;
    ask();
  }

  static void receive(int type, const char* /*message*/, const HighsCallbackDataOut* out,
                      HighsCallbackDataIn* in, void* data) {
    auto& self = *static_cast<HighsListener*>(data);
    const std::lock_guard lock(self.mutex);
    if (type == kHighsCallbackMipImprovingSolution)
      return self.guarded([&] { self.take_point(*out); });
    self.guarded([&] { self.take_progress(*out); });
    in->user_interrupt = static_cast<int>(self.stopping);
  }
};

}  // namespace

HighsMipRun run_highs_mip(const std::shared_ptr<HighsHandle>& highs, const MipCallbacks& callbacks,
                          bool watch_dives) {
  const auto listener = std::make_shared<HighsListener>();
  listener->callbacks = &callbacks;
  listener->watches_dives = watch_dives;
  Highs_setCallback(highs->get(), &HighsListener::receive, listener.get());
  Highs_startCallback(highs->get(), kHighsCallbackMipImprovingSolution);
  Highs_startCallback(highs->get(), kHighsCallbackMipInterrupt);
  std::thread thread([highs, listener] {
    HighsInt status = kHighsModelStatusSolveError;
    try {
      status = highs->run();
    } catch (const std::exception&) {  // Out of memory, say: the status tells of the failure.
    }
    const std::lock_guard lock(listener->mutex);
    listener->run.status = status;
    listener->ended.notify_one();
  });

  std::unique_lock lock(listener->mutex);
  const auto has_ended = [&] { return listener->run.status.has_value(); };
  for (int grace = kPollsOfGrace;
       grace > 0 && !listener->ended.wait_for(lock, kHighsPollPeriod, has_ended);) {
    listener->guarded([&] { listener->ask(); });
    if (listener->stopping) --grace;
  }
  HighsMipRun run = listener->run;
  const std::exception_ptr exception = listener->exception;
  lock.unlock();
  run.status ? thread.join() : thread.detach();
  if (exception) std::rethrow_exception(exception);
  return run;
}

}  // namespace loxia
