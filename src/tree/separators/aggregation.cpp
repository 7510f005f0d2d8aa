#include "tree/separators/aggregation.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_set>

namespace loxia {
namespace {

constexpr int kLongestPath = 6;
// A path starts at a row whose slack is less than this share of what one rounding can move it.
constexpr double kStartSlackShare = 0.5;
// A row eliminates a column if its slack is less than this share of the column's looseness.
constexpr double kPivotSlackShare = 0.1;
// A column this near a bound is substituted by it, not eliminated.
constexpr double kAtBound = 1e-6;
// Stands in for the distance of a column without bounds.
constexpr double kFarFromBounds = 1e6;
// The rows of a path have weights within this factor of the first.
constexpr double kLargestRowWeight = 1e4;
// How many rows are kept as ways to eliminate one column.
constexpr int kPivotsPerColumn = 4;
// A row's price varies by up to this factor, so that rounds take different paths.
constexpr double kPriceNoise = 2;

class Aggregator {
 public:
  Aggregator(CutCollector& collector, Random& random)
      : collector_(collector),
        point_(collector.point()),
        random_(random),
        sum_(point_),
        distances_(point_.column_count()),
        pivots_(point_.column_count() * kPivotsPerColumn) {
    for (int j = 0; j < point_.column_count(); ++j) {
      const double distance = point_[j].integer ? 0 : point_.bound_distance(j);
      if (distance > kAtBound) distances_[j] = std::min(distance, kFarFromBounds);
    }
    for (int i = 0; i < point_.row_count(); ++i) {
      if (point_.row(i).size() <= collector.longest()) offer_pivots(i);
    }
  }

  // The rows whose slack a rounding could overcome, those with least to eliminate first.
  std::vector<int> start_rows() {
    std::vector<std::pair<double, int>> ranked;
    for (int i = 0; i < point_.row_count(); ++i) {
      double reach = 0;
      for (const Entry& e : point_.row(i))
        reach = std::max(reach, std::abs(e.value) * point_.rounding_reach(e.index));
      collector_.charge(10 + 6 * std::ssize(point_.row(i)));
      if (point_.slack(i) < kStartSlackShare * reach) ranked.emplace_back(looseness(i) / reach, i);
    }
    std::ranges::sort(ranked);
    std::vector<int> rows;
    rows.reserve(ranked.size());
    for (const auto& [rank, row] : ranked) rows.push_back(row);
    return rows;
  }

  AggregationPath path_from(int start) {
    AggregationPath path;
    std::uint64_t key = 0;
    rows_.clear();
    for (Entry next{start, 1}; next.index >= 0; next = next_row(path.back())) {
      key += Random::mix(next.index + 1);
      if (!seen_.insert(key).second) break;
      rows_.push_back(next.index);
      sum_.add_identity(next.index, next.value);
      RowIdentity& row = path.emplace_back();
      row.error = sum_.copy_to(row.entries);
      collector_.charge(200 + 20 * std::ssize(row.entries));
      if (rows_.size() == kLongestPath || row.entries.size() > collector_.longest()) break;
    }
    sum_.clear();
    return path;
  }

 private:
  /// A row that can eliminate a column, at a price in looseness per unit of the column.
  struct Pivot {
    double price = kInfinity;
    int row = -1;
    double coefficient = 0;
  };

  // How far the row's continuous part is from its bounds.
  double looseness(int row) const {
    double sum = point_.slack(row);
    for (const Entry& e : point_.row(row)) sum += std::abs(e.value) * distances_[e.index];
    return sum;
  }

  std::span<Pivot> pivots_of(int column) {
    return std::span(pivots_).subspan(column * kPivotsPerColumn, kPivotsPerColumn);
  }

  void offer_pivots(int row) {
    const SparseView entries = point_.row(row);
    const double total = looseness(row);
    const double noise = random_.uniform(1, kPriceNoise);
    collector_.charge(20 + 8 * std::ssize(entries));
    for (const auto [j, coefficient] : entries) {
      const double own = std::abs(coefficient) * distances_[j];
      if (point_.slack(row) >= kPivotSlackShare * own) continue;
      const double price =
          (total - own) / std::abs(coefficient) + kAtBound * static_cast<double>(entries.size());
      Pivot pivot{noise * price, row, coefficient};
      for (Pivot& kept : pivots_of(j)) {
        if (pivot.price < kept.price) std::swap(pivot, kept);
      }
    }
  }

  // The row and weight that eliminate the loosest column; no row if none can be.
  Entry next_row(const RowIdentity& sum) {
    Entry best{-1, 0};
    double loosest = 0;
    for (const auto [j, coefficient] : sum.entries) {
      if (j >= point_.column_count() || std::abs(coefficient) * distances_[j] <= loosest) continue;
      for (const Pivot& pivot : pivots_of(j)) {
        if (pivot.row < 0) break;
        const double weight = -coefficient / pivot.coefficient;
        if (std::max(std::abs(weight), 1 / std::abs(weight)) > kLargestRowWeight ||
            std::ranges::find(rows_, pivot.row) != rows_.end()) {
          continue;
        }
        best = {pivot.row, weight};
        loosest = std::abs(coefficient) * distances_[j];
        break;
      }
    }
    return best;
  }

  CutCollector& collector_;
  const LpPoint& point_;
  Random& random_;
  RowSum sum_;
  std::vector<double> distances_;  ///< Zero for the columns that need no elimination.
  std::vector<Pivot> pivots_;
  std::vector<int> rows_;                   ///< Of the current path.
  std::unordered_set<std::uint64_t> seen_;  ///< The sets of rows summed so far.
};

}  // namespace

std::vector<AggregationPath> aggregate_rows(CutCollector& collector, Random& random) {
  Aggregator aggregator(collector, random);
  std::vector<AggregationPath> paths;
  for (const int row : aggregator.start_rows()) {
    if (collector.exhausted()) break;
    paths.push_back(aggregator.path_from(row));
  }
  return paths;
}

}  // namespace loxia
