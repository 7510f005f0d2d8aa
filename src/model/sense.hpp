#pragma once

#include "loxia/model.hpp"

namespace loxia {

/// The factor between an objective in this sense and that of the minimization, either way.
inline double minimization_sign(Sense sense) { return sense == Sense::Minimize ? 1 : -1; }

}  // namespace loxia
