#include <unistd.h>

#include <atomic>
#include <csignal>
#include <ctime>
#include <iostream>
#include <string>
#include <vector>

#include "command_line.hpp"

namespace {

// Tools such as timeout(1) deliver one request twice, so only a later signal means "quit now".
constexpr double kRepeatSeconds = 1;

// When the first signal came; negative before it. A handler can reach only global state.
std::atomic<double> first_signal = -1;
static_assert(std::atomic<double>::is_always_lock_free);

void on_signal(int /*signal*/) {
  timespec time{};
  clock_gettime(CLOCK_MONOTONIC, &time);
  const double now = static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
  if (first_signal < 0) first_signal = now;
  if (now > first_signal + kRepeatSeconds) _exit(loxia::cli::kExitInterrupted);
}

}  // namespace

int main(int argc, char** argv) {
  struct sigaction action {};
  action.sa_handler = on_signal;
  action.sa_flags = SA_RESTART;
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);

  const std::vector<std::string> arguments(argv + 1, argv + argc);
  return loxia::cli::run_command_line(arguments,
                                      {std::cout, std::cerr, [] { return first_signal >= 0; }});
}
