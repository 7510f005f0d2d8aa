#include "model/implied_bounds.hpp"

#include <algorithm>
#include <cmath>

#include "support/last_digits.hpp"
#include "support/long_work.hpp"

namespace loxia {
namespace {

constexpr int kMostImplyingPasses = 10;
/// What a bound is widened by, relative to the terms that it came from.
constexpr double kImpliedError = 2e-15;
/// A bound that grows by the second factor when it is widened by the first share is round-off.
constexpr double kCoarseError = 1e-10;
constexpr double kRoundOffGrowth = 1e3;
/// A cone can magnify round-off, as when it takes the root of a difference.
constexpr double kConeRangeError = 1e-7;
/// A further pass is made while some range shrinks to this share of its width.
constexpr double kNarrowedShare = 0.5;
constexpr int kImplyingWorkPerNonzero = 15;

// One end of a line's activity, with its infinite terms counted apart.
struct ActivityEnd {
  double error_share = 0;
  double sum = 0;
  double size = 0;
  int infinite = 0;
  double lost = 0;  ///< What the sum has had no digits for.

  void add(double term) {
    if (std::isinf(term)) {
      ++infinite;
    } else {
      const SplitSum split = split_sum(sum, term);
      sum = split.value;
      lost += split.lost;
      size += std::abs(term);
    }
  }
  /// What a limit leaves for one term when the others are at this end, moved in `direction` by its
  /// round-off. If those others cancel the limit, it is zero.
  double room(double limit, double term, double direction) const {
    const double own = std::isinf(term) ? 0 : term;
    if (std::isinf(limit) || infinite > (std::isinf(term) ? 1 : 0)) return direction * kInfinity;
    const double left = limit - (sum - own) - lost;
    const double error = error_share * (size + std::abs(limit));
    const bool cancels = error_share == kImpliedError && std::abs(left) <= error &&
                         std::abs(own) <= size - std::abs(own) + std::abs(limit);
    return cancels ? 0 : left + direction * error;
  }
};

class Implier {
 public:
  Implier(const Problem& problem, std::span<Interval> bounds, double error_share)
      : problem_(problem), bounds_(bounds), error_share_(error_share) {}

  /// From now on, a bound that would cross the other stops there.
  void let_bounds_meet() { lets_bounds_meet_ = true; }

  /// Returns the counted work.
  std::int64_t run() {
    const std::int64_t work = std::int64_t{kImplyingWorkPerNonzero} *
                              (problem_.rows.nonzeros() + problem_.members.nonzeros());
    int passes = 1;
    while (pass(passes % 2 == 0) && passes < kMostImplyingPasses) ++passes;
    return passes * work;
  }

 private:
  /// Chains of definitions run in either order, so passes alternate. False if little changed.
  bool pass(bool backwards) {
    narrowed_ = false;
    const int rows = problem_.rows.size();
    for (int k = 0; k < rows; ++k) {
      const int i = backwards ? rows - 1 - k : k;
      limit_line(problem_.rows[i], 0, {problem_.row_lower[i], problem_.row_upper[i]});
    }
    const std::size_t cones = problem_.cones.size();
    for (std::size_t k = 0; k < cones; ++k)
      limit_cone(problem_.cones[backwards ? cones - 1 - k : k]);
    return narrowed_;
  }

  Interval term(const Entry& e) const {
    const double a = e.value * bounds_[e.index].lower;
    const double b = e.value * bounds_[e.index].upper;
    return {std::min(a, b), std::max(a, b)};
  }

  std::pair<ActivityEnd, ActivityEnd> activity(SparseView line, double constant) const {
    WorkWatch::count(kImplyingWorkPerNonzero * (4 + std::ssize(line)));
    ActivityEnd low{error_share_, constant, std::abs(constant)};
    ActivityEnd high = low;
    for (const Entry& e : line) {
      const Interval range = term(e);
      low.add(range.lower);
      high.add(range.upper);
    }
    return {low, high};
  }

  void limit_line(SparseView line, double constant, Interval limits) {
    if (limits.lower == -kInfinity && limits.upper == kInfinity) return;
    const auto [low, high] = activity(line, constant);
    for (const Entry& e : line) {
      const Interval own = term(e);
      const double least = high.room(limits.lower, own.upper, -1);
      const double most = low.room(limits.upper, own.lower, 1);
      narrow(e.index, (e.value > 0 ? least : most) / e.value,
             (e.value > 0 ? most : least) / e.value);
    }
  }

  void limit_cone(const ConeBlock& block) {
    ranges_.clear();
    for (int k = block.first; k < block.first + block.size(); ++k) {
      const auto [low, high] = activity(problem_.members[k], problem_.member_constant[k]);
      ranges_.push_back({-low.room(0, 0, 1), -high.room(0, 0, -1)});
    }
    given_ = ranges_;
    block.cone->tighten(ranges_);
    if (std::ranges::any_of(ranges_, [](Interval y) { return !(y.lower <= y.upper); })) return;
    for (int k = 0; k < block.size(); ++k) {
      const auto [lower, upper] = ranges_[k];
      Interval limits;
      if (lower > given_[k].lower) limits.lower = lower - kConeRangeError * std::abs(lower);
      if (upper < given_[k].upper) limits.upper = upper + kConeRangeError * std::abs(upper);
      limit_line(problem_.members[block.first + k], problem_.member_constant[block.first + k],
                 limits);
    }
  }

  // Bounds that cross show that no point exists. That is left for the solver to prove.
  void narrow(int column, double lower, double upper) {
    Interval& bounds = bounds_[column];
    const Interval old = bounds;
    if (lets_bounds_meet_) {
      lower = std::min(lower, old.upper);
      upper = std::max(upper, std::max(lower, old.lower));
    }
    if (lower > old.lower && lower <= old.upper) bounds.lower = lower;
    if (upper < old.upper && upper >= bounds.lower) bounds.upper = upper;
    narrowed_ |= std::isinf(old.lower) != std::isinf(bounds.lower) ||
                 std::isinf(old.upper) != std::isinf(bounds.upper) ||
                 bounds.upper - bounds.lower < kNarrowedShare * (old.upper - old.lower);
  }

  const Problem& problem_;
  std::span<Interval> bounds_;
  double error_share_;
  bool lets_bounds_meet_ = false;
  bool narrowed_ = false;
  std::vector<Interval> ranges_;
  std::vector<Interval> given_;
};

std::vector<Interval> bounds_with_error(const Problem& problem, double error_share) {
  std::vector<Interval> bounds;
  bounds.reserve(problem.column_count());
  for (int j = 0; j < problem.column_count(); ++j)
    bounds.push_back({problem.lower[j], problem.upper[j]});
  Implier implier(problem, bounds, error_share);
  implier.let_bounds_meet();
  implier.run();
  return bounds;
}

}  // namespace

std::int64_t imply_bounds(const Problem& problem, std::span<Interval> bounds) {
  return Implier(problem, bounds, kImpliedError).run();
}

std::vector<Interval> significant_bounds(const Problem& problem) {
  std::vector<Interval> bounds = bounds_with_error(problem, kImpliedError);
  const std::vector<Interval> coarse = bounds_with_error(problem, kCoarseError);
  for (std::size_t j = 0; j < bounds.size(); ++j) {
    for (const auto end : {&Interval::lower, &Interval::upper}) {
      const double widening = std::abs(coarse[j].*end - bounds[j].*end);
      if (widening < kInfinity && widening > kRoundOffGrowth * std::abs(bounds[j].*end))
        bounds[j].*end = 0;
    }
    if (bounds[j].lower > bounds[j].upper) bounds[j] = coarse[j];
  }
  return bounds;
}

}  // namespace loxia
