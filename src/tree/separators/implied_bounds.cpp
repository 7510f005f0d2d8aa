#include "tree/separators/implied_bounds.hpp"

#include "support/tolerances.hpp"

namespace loxia {

void separate_implied_bounds(CutCollector& collector) {
  const LpPoint& point = collector.point();
  collector.charge(10 * static_cast<std::int64_t>(point.column_count()));
  for (int j = 0; j < point.column_count(); ++j) {
    for (const bool is_upper : {false, true}) {
      const double sign = is_upper ? 1 : -1;
      const VariableBound& bound = point.variable_bound(j, is_upper);
      const double simple = is_upper ? point[j].upper : point[j].lower;
      const double tightest = bound.exists() ? bound.at(point.x()[bound.binary]) : simple;
      if (sign * (point[j].value - tightest) <= tolerance::kIntegrality) continue;
      if (bound.exists()) {
        const Entry entries[] = {{j, sign}, {bound.binary, -sign * bound.slope()}};
        collector.add(entries, sign * bound.at_zero);
      } else {
        const Entry entries[] = {{j, sign}};
        collector.add(entries, sign * simple);
      }
    }
  }
}

}  // namespace loxia
