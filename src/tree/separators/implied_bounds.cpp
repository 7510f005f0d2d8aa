#include "support/tolerances.hpp"
#include "tree/separators/separator.hpp"

namespace loxia {
namespace {

// Cuts with the bounds that probing found and the LP lacks: for each column, the variable bound
// or else the simple bound that the LP solution violates most.
class ImpliedBoundCuts final : public Separator {
 public:
  void separate(SeparationRound& round) override {
    CutCollector& collector = round.rows->collector;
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
};

}  // namespace

std::unique_ptr<Separator> make_implied_bounds(const Problem& /*problem*/) {
  return std::make_unique<ImpliedBoundCuts>();
}

}  // namespace loxia
