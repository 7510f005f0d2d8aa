#include "proof/multiplier_repair.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <tuple>
#include <utility>

#include "linalg/dense_kernels.hpp"

namespace loxia {
namespace {

/// A residual above this share of the largest `Residual::size` is a true reduced cost and no error.
/// It stays as it is if the column has a bound to charge it at.
constexpr double kMeantShare = 1e-5;
/// A bound within this multiple of a column's magnitude costs no more than the solver's own error.
constexpr double kNearBound = 10;
/// If a column has no cost and its terms fail to cancel by this share, their multipliers are noise.
constexpr double kUncancelledShare = 0.1;
/// A group is scaled to cancel a residual only if it gives this share of the column's terms.
constexpr double kLeastLeverage = 1e-3;
constexpr int kNoiseSweeps = 10;
/// `solve` sweeps over the columns. The first sweeps cancel residuals. In the later ones, a column
/// that has no cost and no group of its own gets the multipliers of its groups set to zero instead.
constexpr int kCancellingSweeps = 4;
constexpr int kDroppingSweeps = 4;
/// The conjugate gradients of one such solve end at this share of their first residual.
constexpr double kCoreAccuracy = 1e-7;
constexpr int kMostCoreIterations = 100;
constexpr int kWorkPerCell = 40;

}  // namespace

// Whether the residual needs a repair: the bound that it would be charged at is infinite, or so far
// that a residual of the size of an error costs more than `allowed_loss`.
bool MultiplierRepair::is_costly(int column, Residual residual) const {
  if (residual.is_round_off()) return false;
  const double distance = std::abs(residual.worst_in(columns_.ranges[column]) - at(column));
  if (distance == kInfinity) return true;
  return distance > kNearBound * (1 + std::abs(at(column))) &&
         std::abs(residual.value) <= kMeantShare * largest_size_ &&
         std::abs(residual.value) * distance > columns_.allowed_loss;
}

bool MultiplierRepair::start(const Columns& columns) {
  columns_ = columns;
  const int count = static_cast<int>(columns.residuals.size());
  work_ = 5 * count;
  largest_size_ = 0;
  for (const Residual& own : columns.residuals) largest_size_ = std::max(largest_size_, own.size);
  bool needed = false;
  for (int j = 0; j < count && !needed; ++j) needed = is_costly(j, columns.residuals[j]);
  if (!needed) return false;

  open_.clear();
  is_open_.assign(count, 0);
  const double small = kMeantShare * largest_size_;
  for (int j = 0; j < count; ++j) {
    const Residual own = columns.residuals[j];
    is_open_[j] = static_cast<char>(std::abs(own.value) > small
                                        ? is_costly(j, own)
                                        : is_costly(j, {small}) || is_costly(j, {-small}));
    if (is_open_[j] != 0) open_.push_back(j);
  }
  first_cell_.assign(count, -1);
  cells_.clear();
  groups_.clear();
  weights_.clear();
  return true;
}

void MultiplierRepair::add(SparseView line, double scale) {
  const int group = static_cast<int>(groups_.size());
  work_ += 2 * std::ssize(line);
  for (const auto [column, value] : line) {
    if (is_open_[column] == 0) continue;
    int& first = first_cell_[column];
    if (first < 0 || cells_[first].group != group) {
      cells_.push_back({group, column, 0, 0, first});
      first = static_cast<int>(cells_.size()) - 1;
    }
    cells_[first].value += scale * value;
    cells_[first].size += std::abs(scale * value);
  }
}

void MultiplierRepair::end_group(double weight, bool is_equation) {
  const int begin = groups_.empty() ? 0 : groups_.back().end;
  const int end = static_cast<int>(cells_.size());
  groups_.push_back({begin, end, is_equation, end - begin});
  weights_.push_back(weight);
}

Residual MultiplierRepair::residual(int column) const {
  Residual sum{cost(column), std::abs(cost(column))};
  for (int k = first_cell_[column]; k >= 0; k = cells_[k].next) {
    sum.value -= weights_[cells_[k].group] * cells_[k].value;
    sum.size += std::abs(weights_[cells_[k].group]) * cells_[k].size;
  }
  return sum;
}

// The share of the column's terms that this group gives; a small one would need a large factor to
// cancel anything. An equation's multiplier is free to take any value, so it always qualifies.
double MultiplierRepair::leverage(const Cell& cell, double column_size) const {
  const double share =
      column_size > 0 ? std::abs(weights_[cell.group] * cell.value) / column_size : 0;
  return groups_[cell.group].is_equation ? std::max(share, kLeastLeverage) : share;
}

void MultiplierRepair::drop_groups(int column) {
  for (int k = first_cell_[column]; k >= 0; k = cells_[k].next) weights_[cells_[k].group] = 0;
}

// An interior-point method leaves tiny multipliers on constraints that do not bind, and their terms
// do not cancel. This sets them to zero; see `kUncancelledShare`.
void MultiplierRepair::drop_noise() {
  bool dropped = true;
  for (int sweep = 0; sweep < kNoiseSweeps && dropped; ++sweep) {
    dropped = false;
    for (const int j : open_) {
      const Residual own = residual(j);
      if (cost(j) != 0 || std::abs(own.value) < kUncancelledShare * own.size || !is_costly(j, own))
        continue;
      drop_groups(j);
      dropped = true;
    }
  }
}

// Finds the triangular order. A group with one open column becomes that column's pivot. Setting the
// column aside may leave another group with one open column, and so on. The rest get no pivot cell.
void MultiplierRepair::choose_pivots() {
  pivots_.clear();
  queue_.clear();
  for (int g = 0; g < std::ssize(groups_); ++g) {
    if (groups_[g].open == 1) queue_.push_back(g);
  }
  for (std::size_t next = 0; next < queue_.size(); ++next) {
    const Group& group = groups_[queue_[next]];
    if (group.open != 1) continue;
    int cell = group.begin;
    while (is_open_[cells_[cell].column] == 0) ++cell;
    const int column = cells_[cell].column;
    if (leverage(cells_[cell], columns_.residuals[column].size) < kLeastLeverage) continue;
    pivots_.push_back({column, cell});
    is_open_[column] = 0;
    for (int k = first_cell_[column]; k >= 0; k = cells_[k].next) {
      if (--groups_[cells_[k].group].open == 1) queue_.push_back(cells_[k].group);
    }
  }
  for (const int j : open_) {
    if (is_open_[j] != 0) pivots_.push_back({j});
  }
}

// Cancels one column's residual by changing one weight: that of its own group if it can, or else
// that with the most leverage. A column without a cost may have all its groups zeroed instead,
// which cancels it too. Returns whether it changed a weight.
bool MultiplierRepair::cancel(Pivot pivot, bool may_drop) {
  const Residual own = residual(pivot.column);
  if (!is_costly(pivot.column, own)) return false;
  const auto new_weight = [&](const Cell& cell) {
    return weights_[cell.group] + own.value / cell.value;
  };
  const Cell* best = nullptr;
  double best_leverage = 0;
  for (int k = first_cell_[pivot.column]; k >= 0; k = cells_[k].next) {
    const Cell& cell = cells_[k];
    const double share = leverage(cell, own.size);
    const bool keeps_sign = new_weight(cell) * weights_[cell.group] > 0;
    if (share < kLeastLeverage || !(keeps_sign || groups_[cell.group].is_equation)) continue;
    const double score = k == pivot.cell ? kInfinity : share;
    if (score > best_leverage) std::tie(best, best_leverage) = std::pair(&cell, score);
  }
  const bool is_own = best_leverage == kInfinity;
  if (cost(pivot.column) == 0 && (best == nullptr || (may_drop && !is_own) ||
                                  std::abs(own.value) >= (1 - kLeastLeverage) * own.size)) {
    drop_groups(pivot.column);
    return true;
  }
  if (best != nullptr) weights_[best->group] = new_weight(*best);
  return best != nullptr;
}

// Sets the unit in which each group's change is measured: its weight, so that changes are relative.
// An equation may have a weight of zero, so its unit is at least what gives it `kLeastLeverage`.
void MultiplierRepair::set_units() {
  units_.assign(groups_.size(), 0);
  for (const CoreColumn& own : core_) {
    const double size = residual(own.column).size;
    for (int k = first_cell_[own.column]; k >= 0; k = cells_[k].next) {
      const Cell& cell = cells_[k];
      double& unit = units_[cell.group];
      unit = std::max(unit, std::abs(weights_[cell.group]));
      if (groups_[cell.group].is_equation && cell.value != 0)
        unit = std::max(unit, kLeastLeverage * size / std::abs(cell.value));
    }
  }
}

// The least change of the weights, each in its unit, that cancels the residuals of `core_`:
// conjugate gradients on the normal equations.
void MultiplierRepair::cancel_core() {
  set_units();
  const auto for_each_cell = [&](const CoreColumn& own, auto visit) {
    for (int k = first_cell_[own.column]; k >= 0; k = cells_[k].next)
      visit(cells_[k].group, cells_[k].value * units_[cells_[k].group] * own.scale);
  };
  double square = 0;
  for (CoreColumn& own : core_) {
    own.scale = 1;
    double norm = 0;
    for_each_cell(own, [&](int /*group*/, double value) { norm += value * value; });
    own.scale = norm > 0 ? 1 / std::sqrt(norm) : 0;
    own.left = own.scale * residual(own.column).value;
    square += own.left * own.left;
  }
  const double goal = kCoreAccuracy * kCoreAccuracy * square;
  const auto rank = std::min(std::ssize(core_), std::ranges::count_if(units_, std::identity()));
  direction_.assign(groups_.size(), 0);
  changes_.assign(groups_.size(), 0);
  for (int k = 0; k < std::min<std::int64_t>(2 * rank, kMostCoreIterations) && square > goal; ++k) {
    for (const CoreColumn& own : core_)
      for_each_cell(own, [&](int group, double value) { direction_[group] += value * own.left; });
    const double step = square / dense::dot(direction_, direction_);
    if (!std::isfinite(step)) break;
    dense::add_scaled(direction_, step, changes_);
    const double earlier = std::exchange(square, 0);
    for (CoreColumn& own : core_) {
      for_each_cell(own,
                    [&](int group, double value) { own.left -= step * value * direction_[group]; });
      square += own.left * own.left;
    }
    for (double& value : direction_) value *= square / earlier;
    work_ += 4 * std::ssize(cells_) + 3 * std::ssize(groups_);
  }
  if (!(square <= goal / kCoreAccuracy)) return;
  for (std::size_t g = 0; g < groups_.size(); ++g) {
    const bool loses_sign = changes_[g] * std::copysign(1.0, weights_[g]) <= -1;
    weights_[g] = loses_sign && !groups_[g].is_equation ? 0 : weights_[g] + changes_[g] * units_[g];
  }
}

// Adds to the core each column without a pivot cell that is costly, or that is free, so that any
// residual would make it costly. Returns whether any column without a pivot cell is costly.
bool MultiplierRepair::extend_core() {
  bool is_needed = false;
  for (Pivot& pivot : pivots_) {
    if (pivot.cell >= 0) continue;
    const bool costly = is_costly(pivot.column, residual(pivot.column));
    const Interval range = columns_.ranges[pivot.column];
    is_needed |= costly;
    if (pivot.is_in_core || !(costly || (std::isinf(range.lower) && std::isinf(range.upper))))
      continue;
    pivot.is_in_core = true;
    core_.push_back({pivot.column});
  }
  return is_needed;
}

std::span<const double> MultiplierRepair::solve(bool for_core) {
  drop_noise();
  choose_pivots();
  core_.clear();
  bool changed = true;
  for (int sweep = 0; sweep < kCancellingSweeps + kDroppingSweeps && changed; ++sweep) {
    if (for_core && sweep > 0 && sweep < kCancellingSweeps && extend_core()) cancel_core();
    changed = false;
    for (auto pivot = pivots_.rbegin(); pivot != pivots_.rend(); ++pivot)
      changed |= cancel(*pivot, sweep >= kCancellingSweeps);
  }
  work_ += kWorkPerCell * std::ssize(cells_);
  return weights_;
}

}  // namespace loxia
