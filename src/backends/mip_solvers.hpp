#pragma once

#include <memory>

#include "loxia/mip_solver.hpp"

namespace loxia {

/// HiGHS's branch and cut, on one thread. It has no lazy rows.
std::shared_ptr<MipSolver> make_highs_mip();

/// GLPK's branch and cut; null in a build without GLPK.
std::shared_ptr<MipSolver> make_glpk_mip();

}  // namespace loxia
