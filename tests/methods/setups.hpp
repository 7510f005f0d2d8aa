#pragma once

#include <string>
#include <vector>

#include "backends/mip_solvers.hpp"
#include "loxia/options.hpp"

namespace loxia::test {

/// Each method on each back end of this build that supports it.
inline std::vector<Options> mip_setups() {
  std::vector<Options> setups;
  for (const std::string solver : {"highs", "glpk", "loxia"}) {
    for (const std::string method : {"iterative", "mip-driven"}) {
      if (solver == "glpk" && !make_glpk_mip()) continue;
      if (solver == "highs" && method == "mip-driven") continue;
      setups.push_back({.time_limit = 60, .method = method, .mip_solver = solver});
    }
  }
  return setups;
}

inline std::string label_of(const Options& options) {
  return options.method + " on " + options.mip_solver + ", " + options.outer_model + ", cuts " +
         options.cuts + ", presolve " + options.get("presolve");
}

}  // namespace loxia::test
