#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

#include "support/tolerances.hpp"
#include "tree/separators/mixed_cover.hpp"
#include "tree/separators/separator.hpp"

namespace loxia {
namespace {

// An arc counts as closed by its binary if at most this share of its capacity is left.
constexpr double kClosedShare = 1e-6;

// A term as a flow with 0 <= flow <= capacity * open, into the node or out of it.
struct FlowArc {
  int entry = -1;  ///< In the row; none for a binary, which is its own flow.
  bool inflow = false;
  bool upper_is_variable = false;
  double capacity = 0;
  double flow = 0;
  double open = 0;

  // How much the LP solution uses an inflow, or spares an outflow.
  double preference() const { return inflow ? flow / capacity : 1 - open; }
};

// A flow cover inequality is the mixed cover inequality of the knapsack in which some flows are
// measured from their variable bounds and the others from zero (Louveaux and Wolsey). This class
// only makes that choice, so nothing here can make a cut invalid.
class FlowCoverChoice {
 public:
  explicit FlowCoverChoice(const LpPoint& point) : point_(point) {}

  /// Empty if the row has no flow cover.
  std::span<const BoundChoice> choose(const RowIdentity& row, double sign) {
    arcs_.clear();
    choices_.clear();
    demand_ = 0;
    for (const Entry& e : row.entries) add_term(e.index, sign * e.value);
    const bool has_flow = std::ranges::any_of(arcs_, [](const FlowArc& a) { return a.entry >= 0; });
    if (!has_flow || !std::isfinite(demand_) || !choose_bounds()) return {};
    return choices_;
  }

 private:
  void add_term(int variable, double coefficient) {
    const LpPoint::Variable& v = point_[variable];
    choices_.push_back(nearest_bound(point_, variable, coefficient));
    if (v.is_binary()) {
      const double size = std::abs(coefficient);
      arcs_.push_back({-1, coefficient > 0, false, size, size * v.value, v.value});
    } else if (!add_switched(variable, coefficient, true) &&
               !add_switched(variable, coefficient, false)) {
      BoundChoice& choice = choices_.back();
      choice = {v.upper - v.value < v.value - v.lower, false};
      demand_ -= coefficient * (choice.is_upper ? v.upper : v.lower);
    }
  }

  // Adds an arc if the variable is switched: at one value of a binary, its variable bound on this
  // side meets its simple bound on the other, as for 0 <= x <= u z.
  bool add_switched(int variable, double coefficient, bool is_upper) {
    if (variable >= point_.column_count()) return false;
    const VariableBound& bound = point_.variable_bound(variable, is_upper);
    if (!bound.exists()) return false;
    const double rest = is_upper ? point_[variable].lower : point_[variable].upper;
    const bool opens_at_one = (bound.slope() > 0) == is_upper;
    const double closed = opens_at_one ? bound.at_zero : bound.at_one;
    if (!(std::abs(closed - rest) <= kClosedShare * std::abs(bound.slope()))) return false;
    demand_ -= coefficient * rest;
    arcs_.push_back({static_cast<int>(choices_.size()) - 1, (coefficient > 0) == is_upper, is_upper,
                     std::abs(coefficient * bound.slope()),
                     std::abs(coefficient * (point_[variable].value - rest)),
                     Literal::of(bound.binary, opens_at_one).at(point_.x()[bound.binary])});
    return true;
  }

  // The cover takes inflows as open and outflows as closed, until the demand is passed.
  bool choose_bounds() {
    std::ranges::sort(arcs_, {}, [](const FlowArc& arc) {
      return std::tuple(-arc.preference(), -arc.capacity, arc.entry);
    });
    double excess = -demand_;
    for (const FlowArc& arc : arcs_) excess -= arc.inflow ? 0 : arc.capacity;
    std::vector<double> cover;
    for (const FlowArc& arc : arcs_) {
      if (excess > tolerance::kIntegrality || arc.preference() <= tolerance::kIntegrality) break;
      cover.push_back(arc.capacity);
      excess += arc.capacity;
    }
    const std::size_t size = cover.size();
    const CoverLifting lift(std::move(cover), excess);
    if (!lift.is_useful()) return false;
    for (std::size_t k = 0; k < arcs_.size(); ++k) {
      const FlowArc& arc = arcs_[k];
      if (arc.entry < 0) continue;
      const bool by_binary =
          arc.inflow ? k < size || arc.flow > (arc.capacity - lift(arc.capacity)) * arc.open
                     : k >= size || (arc.capacity > excess && excess * arc.open <= arc.flow);
      choices_[arc.entry] = {by_binary == arc.upper_is_variable, by_binary};
    }
    return true;
  }

  const LpPoint& point_;
  std::vector<FlowArc> arcs_;
  std::vector<BoundChoice> choices_;
  double demand_ = 0;  ///< Inflow minus outflow is at most this.
};

// Lifted simple generalized flow covers, from sums of rows read as one node of a network whose
// arcs are opened by binaries.
class FlowCovers final : public Separator {
 public:
  void separate(SeparationRound& round) override {
    CutCollector& collector = round.rows->collector;
    const std::vector<AggregationPath>& paths = round.rows->paths();
    FlowCoverChoice flow_cover(collector.point());
    BoundSubstitution substitution(collector.point());
    MixedKnapsack knapsack;
    separate_along(paths, collector, [&](const RowIdentity& row, double sign) {
      collector.charge(50 + 30 * std::ssize(row.entries));
      const std::span<const BoundChoice> choices = flow_cover.choose(row, sign);
      if (choices.empty()) return false;
      collector.charge(200 + 60 * std::ssize(row.entries));
      return substitution.relax(row, sign, knapsack, choices) && to_binary_knapsack(knapsack) &&
             lift_mixed_cover(knapsack) && collector.add(knapsack);
    });
  }
};

}  // namespace

std::unique_ptr<Separator> make_flow_covers(const Problem& /*problem*/) {
  return std::make_unique<FlowCovers>();
}

}  // namespace loxia
