#pragma once

#include <functional>
#include <iosfwd>
#include <span>
#include <string>

namespace loxia::cli {

inline constexpr int kExitSuccess = 0;  ///< An answer or a limit.
inline constexpr int kExitFailure = 1;
inline constexpr int kExitBadInput = 2;
inline constexpr int kExitInterrupted = 130;

/// What connects a command to its user.
struct Console {
  std::ostream& out;
  std::ostream& err;
  /// Polled while reading and solving; once true it must stay true. Optional.
  std::function<bool()> interrupted;
};

/// Runs the `loxia` command on the arguments after the program's name, and returns its exit code.
/// Errors are reported on `console.err`, not thrown.
int run_command_line(std::span<const std::string> arguments, const Console& console);

}  // namespace loxia::cli
