#include "tree/separators/cut_selection.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace loxia {
namespace {

// The largest cosine between two cuts of one round.
constexpr double kMostParallelism = 0.7;
// A cut parallel to the objective counts this much more.
constexpr double kObjectiveBonus = 1;
// A cut with this many entries counts half.
constexpr double kHalvingLength = 20;
// Cuts that score less than this share of the best are left out.
constexpr double kLeastScoreShare = 0.001;

std::vector<double> cut_scores(std::span<const Cut> cuts, const Problem& problem,
                               std::span<const double> x) {
  const std::vector<double>& cost = problem.cost;
  const double cost_norm =
      std::sqrt(std::inner_product(cost.begin(), cost.end(), cost.begin(), 0.0));
  std::vector<double> scores;
  for (const Cut& cut : cuts) {
    const double norm = cut.norm();
    const double cosine = cost_norm > 0 ? std::abs(dot(cut.entries, cost)) / (norm * cost_norm) : 0;
    scores.push_back(cut.violation(x) / norm * (1 + kObjectiveBonus * cosine) /
                     (1 + static_cast<double>(cut.entries.size()) / kHalvingLength));
  }
  return scores;
}

// The chosen cuts as unit vectors, stored by column so that a candidate meets only those it
// overlaps.
class ChosenDirections {
 public:
  explicit ChosenDirections(int columns) : by_column_(columns) {}

  bool has_parallel(const Cut& cut, std::int64_t& work) {
    std::ranges::fill(products_, 0);
    for (const Entry& e : cut.entries) {
      add_scaled(by_column_[e.index], e.value, products_);
      work += 10 + 2 * std::ssize(by_column_[e.index]);
    }
    work += std::ssize(products_);
    const double most = kMostParallelism * cut.norm();
    return std::ranges::any_of(products_, [&](double product) { return product > most; });
  }

  void add(const Cut& cut) {
    const double norm = cut.norm();
    const int index = static_cast<int>(products_.size());
    for (const Entry& e : cut.entries) by_column_[e.index].push_back({index, e.value / norm});
    products_.push_back(0);
  }

 private:
  std::vector<std::vector<Entry>> by_column_;
  std::vector<double> products_;
};

}  // namespace

std::vector<int> select_cuts(std::span<const Cut> cuts, const Problem& problem,
                             std::span<const double> x, int most_entries, std::int64_t& work) {
  const std::vector<double> scores = cut_scores(cuts, problem, x);
  std::vector<int> order(cuts.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](int k) { return -scores[k]; });
  work += 100 * std::ssize(cuts) + 5 * std::ssize(x);

  std::vector<int> chosen;
  ChosenDirections directions(problem.column_count());
  for (const int k : order) {
    if (scores[k] < kLeastScoreShare * scores[order[0]]) break;
    const int length = static_cast<int>(cuts[k].entries.size());
    if (length > most_entries || directions.has_parallel(cuts[k], work)) continue;
    directions.add(cuts[k]);
    chosen.push_back(k);
    most_entries -= length;
  }
  return chosen;
}

}  // namespace loxia
