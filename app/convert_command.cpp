#include "arguments.hpp"
#include "commands.hpp"
#include "frontends.hpp"
#include "session.hpp"

namespace loxia::cli {

int run_convert(const Arguments& arguments, const Console& console) {
  const Session session(arguments, {arguments.operand(0)}, console);
  io::require_model_output(arguments.operand(1));
  const FileHooks hooks = session.file_hooks();
  write_model(read_model(arguments.operand(0), hooks), arguments.operand(1), hooks);
  return kExitSuccess;
}

}  // namespace loxia::cli
