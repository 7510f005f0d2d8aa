#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "tree/separators/separator.hpp"

// A sum of balance rows says that some supplies together meet a demand D. A supply x that a binary
// y switches off may be replaced in it by D y, however large its capacity is.
//
// Several such sums with the demands D_1 < D_2 < ... mix into one cut with the last demand. There,
// y gets the rise D_t - D_(t-1) of each sum t that holds x, and any other supply its largest
// coefficient. For let t be the last sum whose switches are all off: its other supplies meet D_t,
// and each later rise is paid by a switch that is on.
//
// The sums grow a row at a time from one with a demand. Going upstream, towards the supplies, gives
// the cuts of a network. Going downstream and mixing gives those of lot sizing.
namespace loxia {
namespace {

constexpr int kMostPathRows = 40;
// A path ends this many rows after its best cut.
constexpr int kRowsAfterCut = 5;
constexpr double kLargestPathWeight = 1e4;
// Both are shares of the demand.
constexpr double kLeastFlow = 1e-6;
constexpr double kLeastShortfall = 1e-3;
constexpr double kDemandError = 1e-12;
constexpr double kTightRow = 1e-7;

class PathSearch {
 public:
  PathSearch(CutCollector& collector, const Problem& problem)
      : collector_(collector),
        point_(collector.point()),
        sum_(point_),
        links_(point_.column_count(), {-1, -1}),
        supplies_(point_.column_count() + point_.row_count()) {
    for (int row = 0; row < problem.rows.size(); ++row) link_columns(row);
  }

  /// The balance rows with a limit other than zero.
  const std::vector<int>& starts() const { return starts_; }

  void follow(int start, bool is_downstream) {
    rows_.clear();
    best_depth_ = 0;
    int last_row = kMostPathRows;
    const double sign = point_[point_.row_variable(start)].value > 0 ? 1 : -1;
    for (Entry next{start, sign}; next.index >= 0 && std::ssize(rows_) < last_row;
         next = next_row(is_downstream)) {
      rows_.push_back(next.index);
      sum_.add_identity(next.index, next.value);
      identity_.error = sum_.copy_to(identity_.entries);
      collector_.charge(100 + 40 * std::ssize(identity_.entries));
      if (!is_downstream) forget_supplies();
      if (mix_in_sum() && keep_if_best())
        last_row = std::min(kMostPathRows, static_cast<int>(rows_.size()) + kRowsAfterCut);
    }
    sum_.clear();
    forget_supplies();
    if (best_depth_ > 0) collector_.add(best_);
  }

 private:
  struct Supply {
    double coefficient = 0;
    double demand = 0;  ///< The rises of the sums that hold it.
  };

  void link_columns(int row) {
    const SparseView entries = point_.row(row);
    const LpPoint::Variable& own = point_[point_.row_variable(row)];
    const auto flows =
        std::ranges::count_if(entries, [&](const Entry& e) { return !point_[e.index].integer; });
    collector_.charge(20 + 10 * std::ssize(entries));
    const bool is_equation = own.lower == own.upper;
    if (flows == 0 || (!is_equation && flows < std::ssize(entries)) || own.distance() > kTightRow ||
        entries.size() > collector_.longest())
      return;
    if (std::abs(own.value) > kTightRow) starts_.push_back(row);
    const auto rank = [&](int i) {
      const LpPoint::Variable& v = point_[point_.row_variable(i)];
      return std::pair(v.lower != v.upper, point_.row(i).size());
    };
    for (const Entry& e : entries) {
      int offered = row;
      for (int& link : links_[e.index]) {
        if (offered >= 0 && (link < 0 || rank(offered) < rank(link))) std::swap(link, offered);
      }
    }
  }

  // The variable as its distance from a bound: the lower one, unless it is at a plain upper one.
  KnapsackTerm measure(int variable) const {
    const LpPoint::Variable& v = point_[variable];
    const bool is_switched =
        variable < point_.column_count() && point_.variable_bound(variable, true).exists();
    const bool from_upper =
        v.lower == -kInfinity || (!is_switched && v.upper - v.value < kTightRow);
    const double bound = from_upper ? v.upper : v.lower;
    return {.value = std::abs(v.value - bound),
            .variable = variable,
            .sign = from_upper ? -1.0 : 1.0,
            .bound = bound};
  }

  // The supply or its switch, whichever gives less in the LP solution. What a switch lets through
  // when it is off counts as always supplied.
  KnapsackTerm cheaper_term(int variable, Supply supply) const {
    KnapsackTerm term = measure(variable);
    term.coefficient = supply.coefficient;
    if (point_[variable].integer) term.coefficient = std::min(supply.coefficient, supply.demand);
    if (point_[variable].integer || variable >= point_.column_count()) return term;
    const VariableBound& limit = point_.variable_bound(variable, term.sign > 0);
    if (!limit.exists()) return term;
    const bool is_on_at_one = term.sign * limit.slope() > 0;
    const double leak = term.sign * ((is_on_at_one ? limit.at_zero : limit.at_one) - term.bound);
    const double offset = std::max(0.0, leak) * supply.coefficient / supply.demand;
    KnapsackTerm other{.coefficient = supply.demand,
                       .variable = limit.binary,
                       .sign = is_on_at_one ? 1.0 : -1.0,
                       .bound = is_on_at_one ? -offset : 1 + offset};
    other.value = other.sign * (point_.x()[limit.binary] - other.bound);
    return other.coefficient * other.value <= term.coefficient * term.value ? other : term;
  }

  // False if the sum's demand is no more than the last.
  bool mix_in_sum() {
    double demand = -identity_.error;
    for (const auto [variable, value] : identity_.entries) {
      const double constant = value * measure(variable).bound;
      demand -= constant + kCutRoundOff * std::abs(constant);
    }
    if (!std::isfinite(demand) || demand <= (1 + kLeastShortfall) * demand_) return false;
    for (const auto [variable, value] : identity_.entries) {
      const double coefficient = value * measure(variable).sign;
      if (coefficient <= 0 || point_[variable].lower == point_[variable].upper) continue;
      Supply& supply = supplies_[variable];
      if (supply.demand == 0) used_.push_back(variable);
      supply = {std::max(supply.coefficient, coefficient), supply.demand + (demand - demand_)};
    }
    demand_ = demand;
    return true;
  }

  void forget_supplies() {
    for (const int variable : used_) supplies_[variable] = {};
    used_.clear();
    demand_ = 0;
  }

  bool keep_if_best() {
    cut_.continuous.clear();
    cut_.limit = -(1 - kDemandError) * demand_;
    for (const int variable : used_) {
      KnapsackTerm& term =
          cut_.continuous.emplace_back(cheaper_term(variable, supplies_[variable]));
      term.coefficient = -term.coefficient;
    }
    collector_.charge(30 * std::ssize(used_));
    const double shortfall = cut_.violation() / demand_;
    const double depth = shortfall / std::sqrt(1.0 + static_cast<double>(used_.size()));
    if (shortfall < kLeastShortfall || depth <= best_depth_) return false;
    best_depth_ = depth;
    std::swap(best_, cut_);
    return true;
  }

  // The row and weight that eliminate the largest supply, or downstream the largest outflow.
  Entry next_row(bool is_downstream) const {
    Entry best{-1, 0};
    double largest = kLeastFlow * demand_;
    if (identity_.entries.size() > collector_.longest()) return best;
    for (const auto [j, value] : identity_.entries) {
      if (j >= point_.column_count() || point_[j].integer) continue;
      KnapsackTerm term = measure(j);
      term.coefficient = std::abs(value);
      if (std::isfinite(term.bound) && (value * term.sign < 0) != is_downstream) continue;
      if (!is_downstream && std::isfinite(term.bound))
        term = cheaper_term(j, {term.coefficient, demand_});
      if (term.coefficient * term.value <= largest) continue;
      for (const int row : links_[j]) {
        if (row < 0 || std::ranges::find(rows_, row) != rows_.end()) continue;
        const double weight = -value / std::ranges::find(point_.row(row), j, &Entry::index)->value;
        if (std::max(std::abs(weight), 1 / std::abs(weight)) > kLargestPathWeight) continue;
        best = {row, weight};
        largest = term.coefficient * term.value;
        break;
      }
    }
    return best;
  }

  CutCollector& collector_;
  const LpPoint& point_;
  RowSum sum_;
  RowIdentity identity_;
  std::vector<std::array<int, 2>> links_;  ///< For each column, the best balance rows that hold it.
  std::vector<int> starts_;
  std::vector<int> rows_;  ///< Of the current path.
  std::vector<Supply> supplies_;
  std::vector<int> used_;  ///< Of `supplies_`.
  double demand_ = 0;
  MixedKnapsack cut_;
  MixedKnapsack best_;
  double best_depth_ = 0;
};

class FlowPathCuts final : public Separator {
 public:
  void separate(SeparationRound& round) override {
    if (round.lp.problem().integer_count() == round.lp.problem().column_count()) return;
    CutCollector& collector = round.rows->collector;
    PathSearch search(collector, round.lp.problem());
    const std::vector<int>& starts = search.starts();
    // A round that runs out of work leaves the next one to go on from there.
    for (std::size_t k = 0; k < starts.size() && !collector.exhausted(); ++k, ++next_) {
      for (const bool is_downstream : {false, true})
        search.follow(starts[next_ % starts.size()], is_downstream);
    }
  }

 private:
  std::size_t next_ = 0;
};

}  // namespace

std::unique_ptr<Separator> make_flow_paths(const Problem& /*problem*/) {
  return std::make_unique<FlowPathCuts>();
}

}  // namespace loxia
