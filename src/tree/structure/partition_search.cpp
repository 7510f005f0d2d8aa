#include "tree/structure/partition_search.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "cones/triangle.hpp"
#include "support/tolerances.hpp"

namespace loxia {
namespace {

// The search starts again until so many starts in a row have found nothing better.
constexpr int kFailedPartitionStarts = 8;
constexpr int kTabuStepsPerRow = 8;
// A row that has moved stays for this many steps, and at random for up to this share of the rows.
constexpr int kLeastTenure = 2;
constexpr double kTenureShare = 0.25;
// The penalty rises while rows are violated and falls while they hold, so that the search keeps
// crossing their boundary.
constexpr double kPenaltyGrowth = 1.2;
constexpr double kPenaltyRange = 1e3;

double row_excess(const Problem& problem, int row, double activity) {
  return std::max({0.0, problem.row_lower[row] - activity, activity - problem.row_upper[row]});
}

}  // namespace

// A column that stands for several pairs is shared out among them. A constant pair gets a cost that
// outweighs all others of its row.
PartitionSearch::PartitionSearch(const Problem& problem, PartitionModel model)
    : problem_(problem), model_(std::move(model)), part_of_(model_.order) {
  std::vector<int> uses(problem.column_count());
  double total = 0;
  for (const auto& pair : model_.pairs) {
    if (pair.column >= 0 && uses[pair.column]++ == 0) total += std::abs(problem.cost[pair.column]);
  }
  cost_scale_ = total > 0 ? total / model_.order : 1;
  for (const auto [column, together, apart] : model_.pairs) {
    costs_.push_back((together - apart) *
                     (column < 0 ? -(1 + total) : problem.cost[column] / uses[column]));
  }
  for (int i = 0; i < problem.rows.size(); ++i) {
    if (std::ranges::all_of(problem.rows[i], [&](const Entry& e) { return uses[e.index] == 1; }))
      dormant_rows_.push_back(i);
  }
  activities_.resize(problem.rows.size());
  shift_ = SparseAccumulator(problem.rows.size());
}

// Most rows, such as the cuts, hold for every partition. So a row counts only once it is violated.
bool PartitionSearch::wake_violated_rows() {
  if (dormant_rows_.empty()) return false;
  model_.write(part_of_, point_);
  const auto woken = std::erase_if(dormant_rows_, [&](int i) {
    work_ += 2 * std::ssize(problem_.rows[i]);
    if (row_excess(problem_, i, dot(problem_.rows[i], point_)) <= tolerance::kInfeasibility)
      return false;
    watched_rows_.push_back(i);
    return true;
  });
  if (woken == 0) return false;
  SparseRows rows;
  for (const int i : watched_rows_) rows.add_row(problem_.rows[i]);
  const SparseRows by_column = rows.transposed(problem_.column_count());
  effects_.clear();
  for (const auto [column, together, apart] : model_.pairs) {
    for (const Entry& e : column < 0 ? SparseView() : by_column[column])
      effects_.push(watched_rows_[e.index], (together - apart) * e.value);
    effects_.end_row();
  }
  measure_rows();
  return true;
}

void PartitionSearch::measure_rows() {
  violation_ = 0;
  for (const int i : watched_rows_) {
    activities_[i] = dot(problem_.rows[i], point_);
    violation_ += row_excess(problem_, i, activities_[i]);
  }
}

// In random order, each row joins the part that it is closest to. Rows with no preference for each
// other have a closeness of 1 / parts.
void PartitionSearch::round(std::span<const double> x, Random& random) {
  const int n = model_.order;
  std::vector<int> order(n);
  std::iota(order.begin(), order.end(), 0);
  for (int k = 1; k < n; ++k) std::swap(order[k], order[random.integer(0, k)]);
  for (int k = 0; k < n; ++k) {
    std::vector<double> scores(model_.parts);
    for (const int other : std::span(order).first(k)) {
      scores[part_of_[other]] += model_.closeness(order[k], other, x) - 1.0 / model_.parts;
    }
    part_of_[order[k]] = static_cast<int>(std::ranges::max_element(scores) - scores.begin());
  }

  pulls_.assign(static_cast<std::size_t>(n) * model_.parts, 0);
  cost_ = 0;
  for (int i = 0; i < n; ++i) {
    for (int j = 0; j < n; ++j) pull(i, part_of_[j]) += costs_[triangle_index(i, j)];
    cost_ += pull(i, part_of_[i]) / 2;
  }
  model_.write(part_of_, point_);
  measure_rows();
  work_ += 10 * n * n;
}

// Leaves the changes of the activities in `shift_`.
double PartitionSearch::violation_change(int row, int part) {
  if (watched_rows_.empty()) return 0;
  shift_.clear();
  for (int j = 0; j < model_.order; ++j) {
    const double sign = part_of_[j] == part ? 1 : part_of_[j] == part_of_[row] ? -1 : 0;
    if (sign != 0) shift_.add(effects_[triangle_index(row, j)], sign);
  }
  double change = 0;
  for (const int i : shift_.indices()) {
    change += row_excess(problem_, i, activities_[i] + shift_[i]) -
              row_excess(problem_, i, activities_[i]);
  }
  work_ += 4 * model_.order + 12 * std::ssize(shift_.indices());
  return change;
}

PartitionSearch::Move PartitionSearch::best_move(int step) {
  Move best;
  for (int row = 0; row < model_.order; ++row) {
    for (int part = 0; part < model_.parts && tabu_until_[row] <= step; ++part) {
      double change = pull(row, part) - pull(row, part_of_[row]);
      if (part == part_of_[row] || change - penalty_ * violation_ >= best.change) continue;
      change += penalty_ * violation_change(row, part);
      if (change < best.change) best = {row, part, change};
    }
  }
  work_ += 3 * std::ssize(pulls_);
  return best;
}

void PartitionSearch::apply(Move move) {
  const int from = part_of_[move.row];
  violation_ += violation_change(move.row, move.part);
  for (const int i : shift_.indices()) activities_[i] += shift_[i];
  cost_ += pull(move.row, move.part) - pull(move.row, from);
  for (int j = 0; j < model_.order; ++j) {
    pull(j, from) -= costs_[triangle_index(move.row, j)];
    pull(j, move.part) += costs_[triangle_index(move.row, j)];
  }
  part_of_[move.row] = move.part;
}

void PartitionSearch::search(Random& random, WorkBudget& budget) {
  const int n = model_.order;
  tabu_until_.assign(n, 0);
  penalty_ = cost_scale_;
  for (int step = 0; step < kTabuStepsPerRow * n; ++step) {
    if (violation_ <= tolerance::kInfeasibility && cost_ < best_cost_ && !wake_violated_rows()) {
      best_cost_ = cost_;
      best_ = part_of_;
    }
    penalty_ = violation_ > tolerance::kInfeasibility ? penalty_ * kPenaltyGrowth
                                                      : penalty_ / kPenaltyGrowth;
    penalty_ = std::clamp(penalty_, cost_scale_ / kPenaltyRange, cost_scale_ * kPenaltyRange);
    const Move move = best_move(step);
    budget.charge(std::exchange(work_, 0));
    if (budget.is_spent()) return;
    if (move.row < 0) continue;
    apply(move);
    tabu_until_[move.row] =
        step + kLeastTenure + random.integer(0, static_cast<int>(kTenureShare * n));
  }
}

std::span<const double> PartitionSearch::run(std::span<const double> x, Random& random,
                                             WorkBudget& budget) {
  x = x.first(problem_.column_count());
  point_.assign(x.begin(), x.end());
  best_cost_ = kInfinity;
  for (int failures = 0; failures < kFailedPartitionStarts && !budget.is_spent();) {
    const double before = best_cost_;
    round(x, random);
    search(random, budget);
    failures = best_cost_ < before - tolerance::kFeasibility * cost_scale_ ? 0 : failures + 1;
  }
  if (best_cost_ == kInfinity) return {};
  model_.write(best_, point_);
  return point_;
}

}  // namespace loxia
