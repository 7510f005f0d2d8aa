#include "tree/propagation/cutoff.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>

namespace loxia {
namespace {

constexpr double kStepDenominators[] = {1, 600, 1e4, 75600, 1e6};
constexpr double kLargestWholeCost = 1e12;
constexpr double kWholeCostTolerance = 1e-14;
// A bound is rounded up only when it passes an objective value by this share of a step.
constexpr double kStepMargin = 1e-3;
constexpr double kSameValueShare = 1e-2;
// Finer steps, relative to the objective, are lost in the error of a bound.
constexpr double kFinestRelativeStep = 1e-7;

// The largest s such that the objective is its constant plus a multiple of s at every integer
// point. Zero if there is none, or if the costs are not fractions over one of `kStepDenominators`.
double objective_step(const Problem& problem) {
  for (const double denominator : kStepDenominators) {
    std::int64_t divisor = 0;
    bool whole = true;
    for (int j = 0; j < problem.column_count() && whole; ++j) {
      if (problem.cost[j] == 0) continue;
      if (!problem.integer[j]) return 0;
      const double scaled = std::abs(problem.cost[j]) * denominator;
      whole = scaled < kLargestWholeCost &&
              std::abs(scaled - std::round(scaled)) <= kWholeCostTolerance * scaled;
      if (whole) divisor = std::gcd(divisor, std::llround(scaled));
    }
    if (whole) return static_cast<double>(divisor) / denominator;
  }
  return 0;
}

}  // namespace

Cutoff::Cutoff(const Problem& problem, const Incumbent& incumbent, const GapRule& gap,
               bool use_steps)
    : incumbent_(incumbent),
      gap_(gap),
      offset_(problem.cost_constant),
      step_(use_steps ? objective_step(problem) : 0) {}

double Cutoff::rounded(double bound) const {
  if (step_ <= kFinestRelativeStep * (std::abs(bound) + std::abs(offset_))) return bound;
  return std::max(bound, offset_ + step_ * std::ceil((bound - offset_) / step_ - kStepMargin));
}

double Cutoff::strict() const {
  const double best = incumbent_.value();
  if (step_ <= kFinestRelativeStep * (std::abs(best) + std::abs(offset_))) return best;
  // The incumbent may lie between two values, if it was found before a presolve. The lower one
  // counts as better unless it differs by round-off only.
  const double same = std::min(kStepMargin * step_, kSameValueShare * gap_.allowance(best));
  const double below = offset_ + step_ * (std::ceil((best - offset_ - same) / step_) - 1);
  return std::min(best, below + 2 * kStepMargin * step_);
}

double Cutoff::value() const { return std::min(gap_.cutoff(incumbent_.value()), strict()); }

bool Cutoff::prune(double bound) {
  if (!(bound >= value())) return false;
  if (bound < strict()) lowest_pruned_ = std::min(lowest_pruned_, rounded(bound));
  return true;
}

}  // namespace loxia
