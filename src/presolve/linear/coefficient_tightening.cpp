#include "presolve/big_m.hpp"
#include "presolve/reductions.hpp"

namespace loxia::reduction {

int tighten_coefficients(Workspace& workspace, const Stop& stop) {
  Propagator implied(workspace, stop);
  return shrink_coefficients(workspace, implied);
}

}  // namespace loxia::reduction
