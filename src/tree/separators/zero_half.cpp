#include <algorithm>
#include <cmath>
#include <iterator>
#include <utility>

#include "tree/separators/mir.hpp"
#include "tree/separators/separator.hpp"

// Add up some rows of integers, with every variable measured from its nearer bound. If the limit of
// the sum is odd, so is one of the variables that have an odd coefficient in it, slacks included.
// So those add up to at least one, and that is a cut if in the LP solution they do not.
//
// Such sums are found by Gaussian elimination modulo 2. It removes the columns that are furthest
// from their bounds first, each through the tightest and shortest row.
namespace loxia {
namespace {

// The odd variables of a cut add up to less than this.
constexpr double kLargestOddSum = 0.95;
// A column this near a bound is left in the sums.
constexpr double kNegligibleDistance = 1e-6;
constexpr std::size_t kMostRowsInSum = 100;
// Sums whose slacks differ by less are told apart by their lengths.
constexpr double kSlackPerTerm = 1e-3;

// A sum of rows modulo 2. Both lists are sorted.
struct ParitySum {
  std::vector<int> columns;
  std::vector<int> rows;
  double slack = 0;
  bool is_odd = false;

  bool is_dropped() const { return rows.empty(); }
  double price() const {
    return slack + kSlackPerTerm * static_cast<double>(columns.size() + rows.size());
  }
};

bool is_odd_number(double value) { return std::fmod(std::round(value), 2) != 0; }

bool is_near_upper(const LpPoint::Variable& v) { return v.upper - v.value < v.value - v.lower; }

bool has_odd_bound(const LpPoint::Variable& v) {
  const double bound = is_near_upper(v) ? v.upper : v.lower;
  return std::isfinite(bound) && is_odd_number(bound);
}

class ParityElimination {
 public:
  ParityElimination(CutCollector& collector, Random& random)
      : collector_(collector), point_(collector.point()), holders_(point_.column_count()) {
    for (int i = 0; i < point_.row_count(); ++i) add_row(i);
    for (int j = 0; j < point_.column_count(); ++j) {
      if (!holders_[j].empty())
        order_.push_back({j, point_[j].distance() + random.uniform(0, kSlackPerTerm)});
    }
    std::ranges::stable_sort(order_, std::greater(), &Entry::value);
  }

  /// The violated sums, the most promising first. It stops when only `reserve` work is left.
  std::vector<ParitySum> run(std::int64_t reserve) {
    for (const Entry& column : order_) {
      if (collector_.exhausted() || collector_.work_left() < reserve) break;
      eliminate(column.index);
    }
    std::ranges::stable_sort(violated_, {}, [](const ParitySum& sum) {
      return static_cast<double>(sum.rows.size()) / std::pow(1 - sum.slack, 2);
    });
    return std::move(violated_);
  }

 private:
  void add_row(int row) {
    const LpPoint::Variable& own = point_[point_.row_variable(row)];
    if (!own.integer || own.distance() >= kLargestOddSum) return;
    ParitySum sum{{}, {row}, own.distance(), has_odd_bound(own)};
    for (const auto [j, value] : point_.row(row)) {
      if (!is_odd_number(value / point_.unit(row))) continue;
      sum.is_odd = sum.is_odd != has_odd_bound(point_[j]);
      if (point_[j].distance() > kNegligibleDistance) sum.columns.push_back(j);
    }
    collector_.charge(100 + 15 * std::ssize(point_.row(row)));
    std::ranges::sort(sum.columns);
    for (const int j : sum.columns) holders_[j].push_back(static_cast<int>(sums_.size()));
    review(sums_.emplace_back(std::move(sum)));
  }

  // Takes a sum out of the elimination if it is violated, or can no longer help.
  void review(ParitySum& sum) {
    double total = sum.slack;
    for (const int j : sum.columns) total += point_[j].distance();
    if (sum.is_odd && total < kLargestOddSum) {
      sum.slack = total;
      violated_.push_back(std::exchange(sum, {}));
    } else if (sum.slack >= kLargestOddSum || sum.rows.size() > kMostRowsInSum) {
      sum = {};
    }
  }

  void toggle(std::vector<int>& list, const std::vector<int>& items) {
    scratch_.clear();
    std::ranges::set_symmetric_difference(list, items, std::back_inserter(scratch_));
    collector_.charge(20 + 6 * (std::ssize(list) + std::ssize(items)));
    list.swap(scratch_);
  }

  void eliminate(int column) {
    std::vector<int> holders = std::move(holders_[column]);
    std::ranges::sort(holders);
    holders.erase(std::unique(holders.begin(), holders.end()), holders.end());
    collector_.charge(40 * std::ssize(holders));
    std::erase_if(holders,
                  [&](int k) { return !std::ranges::binary_search(sums_[k].columns, column); });
    if (holders.empty()) return;
    const int cheapest = std::ranges::min(holders, {}, [&](int k) { return sums_[k].price(); });
    const ParitySum pivot = std::exchange(sums_[cheapest], {});
    for (const int k : holders) {
      ParitySum& sum = sums_[k];
      if (sum.is_dropped() || collector_.exhausted()) continue;
      toggle(sum.columns, pivot.columns);
      toggle(sum.rows, pivot.rows);
      sum.is_odd = sum.is_odd != pivot.is_odd;
      sum.slack = 0;
      for (const int row : sum.rows) sum.slack += point_[point_.row_variable(row)].distance();
      review(sum);
      if (sum.is_dropped()) continue;
      for (const int j : pivot.columns) {
        if (j != column) holders_[j].push_back(k);
      }
    }
  }

  CutCollector& collector_;
  const LpPoint& point_;
  std::vector<ParitySum> sums_;
  /// For each column, the sums that hold it, and some that did.
  std::vector<std::vector<int>> holders_;
  std::vector<Entry> order_;
  std::vector<ParitySum> violated_;
  std::vector<int> scratch_;
};

// The elimination only suggests rows. They are summed afresh, and rounded like any other sum.
class ZeroHalfCuts final : public Separator {
 public:
  void separate(SeparationRound& round) override {
    CutCollector& collector = round.rows->collector;
    const LpPoint& point = collector.point();
    const std::int64_t reserve = collector.work_left() / 3;
    RowSum sum(point);
    BoundSubstitution substitution(point);
    RowIdentity identity;
    MixedKnapsack knapsack;
    for (const ParitySum& found : ParityElimination(collector, round.rows->random).run(reserve)) {
      if (collector.exhausted()) return;
      for (const int row : found.rows) {
        const double sign = is_near_upper(point[point.row_variable(row)]) ? 1 : -1;
        sum.add_identity(row, sign / point.unit(row));
        collector.charge(40 + 8 * std::ssize(point.row(row)));
      }
      identity.error = sum.copy_to(identity.entries);
      sum.clear();
      collector.charge(25 * std::ssize(identity.entries));
      if (substitution.relax(identity, 1, knapsack) && round_knapsack_by(2, knapsack))
        collector.add(knapsack);
    }
  }
};

}  // namespace

std::unique_ptr<Separator> make_zero_half(const Problem& /*problem*/) {
  return std::make_unique<ZeroHalfCuts>();
}

}  // namespace loxia
