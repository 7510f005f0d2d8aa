#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "backends/highs_handle.hpp"
#include "loxia/mip_solver.hpp"

namespace loxia {

struct HighsMipRun {
  /// HiGHS's model status. None if the run was left behind; the handle may not be used again then.
  std::optional<HighsInt> status;
  bool lost_in_dive = false;
  double bound = -kInfinity;  ///< The last one reported.
  std::int64_t nodes = 0;
  std::vector<std::vector<double>> points;  ///< The latest, and so the best, comes first.
};

/// Runs HiGHS's MIP search. HiGHS asks whether to stop only between LPs, and one LP can take
/// minutes. So it runs on a thread of its own while this one keeps asking. If it does not heed a
/// stop soon, it is left behind, to end and free itself at its next callback.
///
/// With `watch_dives`, a run that dives without end is given up.
HighsMipRun run_highs_mip(const std::shared_ptr<HighsHandle>& highs, const MipCallbacks& callbacks,
                          bool watch_dives);

}  // namespace loxia
