#pragma once

#include <memory>

#include "loxia/mip_solver.hpp"

namespace loxia {

/// Loxia's own tree as a MILP and MISOCP solver, through the public `solve`.
std::shared_ptr<MipSolver> make_loxia_mip();

}  // namespace loxia
