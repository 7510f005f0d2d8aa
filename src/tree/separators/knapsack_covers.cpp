#include <algorithm>
#include <cmath>
#include <utility>

#include "support/tolerances.hpp"
#include "tree/separators/mixed_cover.hpp"
#include "tree/separators/separator.hpp"

namespace loxia {
namespace {

// Weights fit if they pass the capacity by less than this share of the heaviest.
constexpr double kFitMargin = 1e-6;
// Lifting is given up when the right-hand side grows beyond this.
constexpr int kLargestCoverLimit = 200;

// In the order of lifting.
enum class CoverRole { Seed, Fractional, AtOne, AtZero };

struct CoverItem {
  KnapsackTerm* term = nullptr;
  double weight = 0;
  double value = 0;
  int clique = -1;  ///< At most one item of a clique is chosen.
  CoverRole role = CoverRole::AtZero;
  int profit = 0;  ///< Its coefficient in the cut.
};

// Sequential lifting after Gu, Nemhauser and Savelsbergh. Each step solves a knapsack problem over
// the items lifted so far, from a table of the least weight that reaches each profit.
class SequentialLifting {
 public:
  SequentialLifting(std::vector<CoverItem>& items, double capacity, CutCollector& collector)
      : items_(items), capacity_(capacity), collector_(collector) {}

  /// The cut's right-hand side, or -1. The items are sorted by role.
  int run() {
    int limit = -1;
    for (const CoverItem& item : items_) {
      if (item.role == CoverRole::Seed) ++limit;
      if (item.role == CoverRole::AtOne) capacity_ -= item.weight;
    }
    for (CoverItem& item : items_) {
      if (item.role == CoverRole::Seed) {
        item.profit = 1;
      } else if (item.role == CoverRole::AtOne) {
        capacity_ += item.weight;
        item.profit = std::max(0, best_profit(capacity_, -1) - limit);
        limit += item.profit;
      } else {
        item.profit = std::max(0, limit - best_profit(capacity_ - item.weight, item.clique));
      }
      if (limit > kLargestCoverLimit || collector_.overdrawn()) return -1;
      if (item.profit > 0) include(item);
    }
    return limit;
  }

 private:
  using Group = std::vector<const CoverItem*>;

  std::vector<Group>::iterator group_of(int clique) {
    if (clique < 0) return groups_.end();
    return std::ranges::find(groups_, clique, [](const Group& group) { return group[0]->clique; });
  }

  // Lets the table choose at most one item of the group as well.
  void extend(std::vector<double>& table, const Group& group) {
    int most = 0;
    for (const CoverItem* item : group) most = std::max(most, item->profit);
    table.resize(std::min<std::size_t>(table.size() + most, kLargestCoverLimit + 2), kInfinity);
    for (int profit = static_cast<int>(table.size()) - 1; profit > 0; --profit) {
      for (const CoverItem* item : group) {
        table[profit] =
            std::min(table[profit], table[std::max(0, profit - item->profit)] + item->weight);
      }
    }
    collector_.charge(20 + 2 * std::ssize(table) * std::ssize(group));
  }

  void rebuild(std::vector<double>& table, int without_clique) {
    table.assign(1, 0);
    for (const Group& group : groups_) {
      if (without_clique < 0 || group[0]->clique != without_clique) extend(table, group);
    }
  }

  void include(const CoverItem& item) {
    if (const auto group = group_of(item.clique); group != groups_.end()) {
      group->push_back(&item);
      rebuild(table_, -1);
    } else {
      extend(table_, groups_.emplace_back(1, &item));
    }
  }

  int best_profit(double capacity, int without_clique) {
    const bool excludes = group_of(without_clique) != groups_.end();
    if (excludes) rebuild(partial_table_, without_clique);
    const std::vector<double>& table = excludes ? partial_table_ : table_;
    collector_.charge(20 + std::ssize(groups_));
    return std::max(
        0, static_cast<int>(std::ranges::upper_bound(table, capacity) - table.begin()) - 1);
  }

  std::vector<CoverItem>& items_;
  double capacity_;
  CutCollector& collector_;
  std::vector<Group> groups_;
  std::vector<double> table_{0};
  std::vector<double> partial_table_;
};

// Gives the roles for a minimal cover of items with large values. False if there is none.
bool choose_cover(std::vector<CoverItem>& items, double capacity) {
  std::ranges::stable_sort(
      items, {}, [](const CoverItem& item) { return std::pair(-item.value, -item.weight); });
  double excess = -capacity;
  int size = 0;
  for (CoverItem& item : items) {
    if (item.value <= tolerance::kIntegrality) break;
    item.role = CoverRole::Fractional;
    if (excess > 0) continue;
    excess += item.weight;
    ++size;
  }
  if (excess <= 0 || size == 0) return false;
  bool has_seed = false;
  for (int k = size - 1; k >= 0; --k) {
    CoverItem& item = items[k];
    if (item.weight < excess) {
      excess -= item.weight;
    } else {
      const bool at_one = has_seed && item.value >= 1 - tolerance::kIntegrality;
      item.role = at_one ? CoverRole::AtOne : CoverRole::Seed;
      has_seed = true;
    }
  }
  std::ranges::stable_sort(items, {}, &CoverItem::role);
  return has_seed;
}

int largest_clique(const KnapsackTerm& term, const CliqueTable& cliques, const LpPoint& point) {
  if (term.variable >= point.column_count() || !point[term.variable].is_binary()) return -1;
  const std::span<const int> own = cliques.cliques_of(Literal::of(term.variable, term.sign > 0));
  return own.empty() ? -1 : own.front();
}

bool lift_pure_cover(MixedKnapsack& knapsack, const CliqueTable& cliques, CutCollector& collector) {
  std::vector<CoverItem> items;
  double heaviest = 0;
  for (KnapsackTerm& term : knapsack.integers) {
    items.push_back(
        {&term, term.coefficient, term.value, largest_clique(term, cliques, collector.point())});
    heaviest = std::max(heaviest, term.coefficient);
  }
  const double capacity = knapsack.limit + kFitMargin * heaviest;
  if (capacity < 0 || !choose_cover(items, capacity)) return false;
  knapsack.limit = SequentialLifting(items, capacity, collector).run();
  if (knapsack.limit < 0) return false;
  for (const CoverItem& item : items) item.term->coefficient = item.profit;
  return knapsack.violation() > tolerance::kIntegrality;
}

// Lifted cover cuts from sums of rows. A cover of a knapsack of binaries alone is lifted exactly,
// one variable after another and knowing the cliques; one with continuous terms all at once.
class KnapsackCovers final : public Separator {
 public:
  void separate(SeparationRound& round) override {
    CutCollector& collector = round.rows->collector;
    const std::vector<AggregationPath>& paths = round.rows->paths();
    const CliqueTable& cliques = round.rows->implications.cliques();
    BoundSubstitution substitution(collector.point());
    MixedKnapsack knapsack;
    separate_along(paths, collector, [&](const RowIdentity& row, double sign) {
      collector.charge(50 + 25 * std::ssize(row.entries));
      if (!substitution.relax(row, sign, knapsack) || !to_binary_knapsack(knapsack)) return false;
      collector.charge(100 + 50 * std::ssize(knapsack.integers));
      const bool violated = knapsack.continuous.empty()
                                ? lift_pure_cover(knapsack, cliques, collector)
                                : lift_mixed_cover(knapsack);
      return violated && collector.add(knapsack);
    });
  }
};

}  // namespace

std::unique_ptr<Separator> make_knapsack_covers(const Problem& /*problem*/) {
  return std::make_unique<KnapsackCovers>();
}

}  // namespace loxia
