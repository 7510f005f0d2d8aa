#include "loxia/solve.hpp"

namespace loxia {

std::string_view version() { return LOXIA_VERSION; }

}  // namespace loxia
