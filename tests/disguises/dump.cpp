#include "disguises/dump.hpp"

#include <fmt/format.h>

#include <cstdlib>
#include <filesystem>

#include "loxia/error.hpp"
#include "loxia/io.hpp"

namespace loxia::test {

void dump_model(const Model& model, const std::string& name) {
  const char* folder = std::getenv("LOXIA_TEST_DUMP");
  if (folder == nullptr) return;
  std::filesystem::create_directories(folder);
  for (const char* format : {"cbf", "mps"}) {
    try {
      write_model(model, fmt::format("{}/{}.{}", folder, name, format));
    } catch (const InputError&) {
    }
  }
}

}  // namespace loxia::test
