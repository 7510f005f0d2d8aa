#include "conic/reduce/row_merges.hpp"

#include <cmath>
#include <numbers>

#include "cones/triangle.hpp"
#include "conic/barriers/psd_barrier.hpp"
#include "linalg/dense_kernels.hpp"

namespace loxia::conic {
namespace {

/// A minor is singular up to this round-off, relative to the product of its diagonal.
constexpr double kSingularMinor = 1e-15;
/// A face need not have an exact multiplier. Raising the diagonal by this share of z's largest
/// entry makes one exist. A smaller share would make it larger in proportion, and its round-off
/// too.
constexpr double kDiagonalShift = 1e-7;
constexpr double kWeightGrowth = 4;
constexpr int kMaxWeightTrials = 18;

bool is_positive_constant(Interval range) { return range.is_constant() && range.lower > 0; }

}  // namespace

// A search through the graph of singular minors, from each row that it has not reached yet.
bool RowMerges::find(std::span<const Interval> y) {
  order_ = triangle_order(static_cast<int>(y.size()));
  roots_.assign(order_, {0, -1, 1});
  links_.clear();
  const auto link_from = [&](int i) {
    const Interval first = y[triangle_index(i, i)];
    for (int j = 0; j < order_ && is_positive_constant(first); ++j) {
      const Interval between = y[triangle_index(i, j)];
      const Interval second = y[triangle_index(j, j)];
      if (roots_[j].source >= 0 || !between.is_constant() || !is_positive_constant(second) ||
          between.lower * between.lower < 2 * (1 - kSingularMinor) * first.lower * second.lower) {
        continue;
      }
      const double ratio = std::copysign(std::sqrt(second.lower / first.lower), between.lower);
      links_.push_back({j, i, ratio});
      roots_[j] = {j, roots_[i].source, ratio * roots_[i].ratio};
    }
  };
  std::size_t next = 0;
  for (int root = 0; root < order_; ++root) {
    if (roots_[root].source >= 0) continue;
    roots_[root] = {root, root, 1};
    link_from(root);
    while (next < links_.size()) link_from(links_[next++].row);
  }
  if (links_.empty()) return false;
  list_members();
  return true;
}

void RowMerges::list_members() {
  kept_members_.clear();
  equations_.clear();
  for (int i = 0; i < order_; ++i) {
    for (int j = 0; j <= i; ++j) {
      const Link& a = roots_[i];
      const Link& b = roots_[j];
      if (a.source == i && b.source == j) {
        kept_members_.push_back(triangle_index(i, j));
        continue;
      }
      equations_.push_back(
          {triangle_index(i, j), triangle_index(a.source, b.source),
           a.ratio * b.ratio * (triangle_scale(i, j) / triangle_scale(a.source, b.source))});
    }
  }
}

// Adds v v' with growing weight, for the null vector v = e_row - ratio e_source of each link.
void RowMerges::complete_dual(std::span<double> z) const {
  double weight = dense::max_norm(z);
  if (weight == 0) return;
  for (int i = 0; i < order_; ++i) z[triangle_index(i, i)] += kDiagonalShift * weight;
  for (int trial = 0; trial < kMaxWeightTrials; ++trial, weight *= kWeightGrowth) {
    if (is_positive_definite(z)) return;
    for (const auto& [row, source, ratio] : links_) {
      z[triangle_index(row, row)] += weight;
      z[triangle_index(row, source)] -= weight * ratio * std::numbers::sqrt2;
      z[triangle_index(source, source)] += weight * ratio * ratio;
    }
  }
  psd_cone(order_)->project_dual(z);
}

}  // namespace loxia::conic
