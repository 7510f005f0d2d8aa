#include "tree/separators/mir.hpp"

#include <algorithm>
#include <cmath>

#include "support/tolerances.hpp"
#include "tree/separators/separator.hpp"

namespace loxia {
namespace {

// The fractional part of limit / divisor stays this far from zero and one.
constexpr double kLeastLimitFraction = 0.01;
// No coefficient or limit is more than this many divisors, or its fractional part would be noise.
constexpr double kMostDivisorsInTerm = 1e6;
constexpr int kMostDivisors = 8;
constexpr int kMostComplementations = 20;
// A candidate must be deeper by this factor to replace the best.
constexpr double kDeeper = 1.001;

// With b = q d + r for the divisor d, the superadditive function
//   G(a) = (d - r) floor(a / d) + max(0, a mod d - r)
// gives sum G(a_j) y_j - s <= G(b) from sum a_j y_j - s <= b.
class RoundingFunction {
 public:
  RoundingFunction(double divisor, double limit)
      : divisor_(divisor), remainder_(limit - divisor * std::floor(limit / divisor)) {}

  bool is_safe() const {
    return std::min(remainder_, divisor_ - remainder_) >= kLeastLimitFraction * divisor_;
  }
  double operator()(double a) const {
    const double quotient = std::floor(a / divisor_);
    // In this form a small negative coefficient is not lost beside the divisor.
    return std::max((divisor_ - remainder_) * quotient, a - (quotient + 1) * remainder_);
  }

 private:
  double divisor_;
  double remainder_;
};

class RoundingSearch {
 public:
  RoundingSearch(MixedKnapsack& knapsack, CutCollector& collector)
      : knapsack_(knapsack), collector_(collector), terms_(knapsack.integers) {
    // The terms away from their bounds go first: they alone decide the violation.
    const auto rest = std::partition(terms_.begin(), terms_.end(), [](const KnapsackTerm& term) {
      return term.value > tolerance::kIntegrality;
    });
    active_ = terms_.first(rest - terms_.begin());
    for (const KnapsackTerm& term : terms_)
      largest_ = std::max(largest_, std::abs(term.coefficient));
    for (const KnapsackTerm& term : knapsack.continuous) {
      continuous_activity_ += term.coefficient * term.value;
      continuous_squares_ += term.coefficient * term.coefficient;
    }
  }

  bool run() {
    try_coefficients();
    if (divisor_ == 0) return false;
    const double base = divisor_;
    for (const double factor : {0.5, 0.25, 0.125}) try_divisor(factor * base);
    try_complements();
    return round_knapsack_by(divisor_, knapsack_);
  }

 private:
  // Keeps the divisor if its cut is the deepest so far.
  bool try_divisor(double divisor) {
    if (divisor * kMostDivisorsInTerm < std::max(largest_, std::abs(knapsack_.limit))) return false;
    const RoundingFunction round(divisor, knapsack_.limit);
    collector_.charge(20 + 5 * std::ssize(active_));
    if (!round.is_safe()) return false;
    double violation = continuous_activity_ - round(knapsack_.limit);
    for (const KnapsackTerm& term : active_) violation += round(term.coefficient) * term.value;
    if (violation <= tolerance::kIntegrality * divisor) return false;
    double squares = continuous_squares_;
    for (const KnapsackTerm& term : terms_) squares += std::pow(round(term.coefficient), 2);
    collector_.charge(5 * std::ssize(terms_));
    const double depth = violation / std::sqrt(squares);
    if (!(depth > kDeeper * depth_)) return false;
    depth_ = depth;
    divisor_ = divisor;
    return true;
  }

  void try_coefficients() {
    double tried[kMostDivisors];
    int count = 0;
    for (const KnapsackTerm& term : active_) {
      const double divisor = std::abs(term.coefficient);
      const auto is_same = [&](double other) {
        return std::max(divisor, other) < kDeeper * std::min(divisor, other);
      };
      if (std::any_of(tried, tried + count, is_same)) continue;
      try_divisor(divisor);
      tried[count++] = divisor;
      if (count == kMostDivisors) break;
    }
    try_divisor(largest_);
    try_divisor(2 * largest_);
  }

  void try_complements() {
    for (KnapsackTerm& term :
         active_.first(std::min<std::size_t>(active_.size(), kMostComplementations))) {
      if (term.range == kInfinity) continue;
      const KnapsackTerm before = term;
      const double limit = knapsack_.limit;
      knapsack_.complement(term);
      if (try_divisor(divisor_)) continue;
      term = before;
      knapsack_.limit = limit;
    }
  }

  MixedKnapsack& knapsack_;
  CutCollector& collector_;
  std::span<KnapsackTerm> terms_;
  std::span<KnapsackTerm> active_;
  double largest_ = 0;
  double continuous_activity_ = 0;
  double continuous_squares_ = 0;
  double divisor_ = 0;
  double depth_ = 0;
};

}  // namespace

bool round_knapsack_by(double divisor, MixedKnapsack& knapsack) {
  const auto is_huge = [&](double value) {
    return std::abs(value) > divisor * kMostDivisorsInTerm;
  };
  const RoundingFunction round(divisor, knapsack.limit);
  if (!round.is_safe() || is_huge(knapsack.limit) ||
      std::ranges::any_of(knapsack.integers, is_huge, &KnapsackTerm::coefficient))
    return false;
  for (KnapsackTerm& term : knapsack.integers) term.coefficient = round(term.coefficient);
  knapsack.limit = round(knapsack.limit);
  return true;
}

bool round_knapsack(MixedKnapsack& knapsack, CutCollector& collector) {
  return RoundingSearch(knapsack, collector).run();
}

namespace {

// Complemented mixed-integer rounding cuts from sums of rows.
class MirCuts final : public Separator {
 public:
  void separate(SeparationRound& round) override {
    CutCollector& collector = round.rows->collector;
    const std::vector<AggregationPath>& paths = round.rows->paths();
    BoundSubstitution substitution(collector.point());
    MixedKnapsack knapsack;
    separate_along(paths, collector, [&](const RowIdentity& row, double sign) {
      collector.charge(50 + 25 * std::ssize(row.entries));
      return substitution.relax(row, sign, knapsack) && round_knapsack(knapsack, collector) &&
             collector.add(knapsack);
    });
  }
};

}  // namespace

std::unique_ptr<Separator> make_mir(const Problem& /*problem*/) {
  return std::make_unique<MirCuts>();
}

}  // namespace loxia
