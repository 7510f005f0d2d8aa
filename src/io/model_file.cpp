#include "io/cbf.hpp"
#include "loxia/io.hpp"

namespace loxia {

Model read_model(const std::string& path, const FileHooks& hooks) {
  return io::parse_cbf(io::read_text_file(path, hooks), hooks);
}

}  // namespace loxia
