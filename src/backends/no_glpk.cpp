#include "backends/mip_solvers.hpp"

namespace loxia {

std::shared_ptr<MipSolver> make_glpk_mip() { return nullptr; }

}  // namespace loxia
