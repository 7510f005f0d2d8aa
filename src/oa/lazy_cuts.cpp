#include "oa/lazy_cuts.hpp"

#include <algorithm>

#include "support/tolerances.hpp"

namespace loxia {

void separate_lazy_rows(std::span<const LazyRow> rows, std::span<const double> x, bool is_direction,
                        double lp_tolerance, std::vector<Cut>& cuts) {
  const double allowed = std::max(lp_tolerance, tolerance::kInfeasibility);
  for (const LazyRow& row : rows) {
    const double activity = dot(row.entries, x);
    for (const double sign : {1.0, -1.0}) {
      const double limit = sign > 0 ? row.lower : -row.upper;
      if (limit == -kInfinity || sign * activity >= (is_direction ? 0 : limit) - allowed) continue;
      cuts.emplace_back(Cut{row.entries, sign * limit}).scale(sign);
    }
  }
}

}  // namespace loxia
