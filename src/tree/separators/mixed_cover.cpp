#include "tree/separators/mixed_cover.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <tuple>
#include <utility>

#include "support/tolerances.hpp"

namespace loxia {
namespace {

// The excess of a cover is at least this share of its heaviest weight.
constexpr double kLeastExcessShare = 1e-4;

}  // namespace

CoverLifting::CoverLifting(std::vector<double> cover_weights, double excess)
    : excess_(excess), sums_(std::move(cover_weights)) {
  std::erase_if(sums_, [&](double weight) { return weight <= excess; });
  std::ranges::sort(sums_, std::greater());
  if (!sums_.empty() && excess < kLeastExcessShare * sums_.front()) sums_.clear();
  std::partial_sum(sums_.begin(), sums_.end(), sums_.begin());
}

// It rises with slope one on [A_i - e, A_i] for each partial sum A_i, and after the last.
double CoverLifting::operator()(double weight) const {
  const auto next = std::lower_bound(sums_.begin(), sums_.end() - 1, weight);
  return excess_ * static_cast<double>(next - sums_.begin()) +
         std::max(0.0, weight - (*next - excess_));
}

bool to_binary_knapsack(MixedKnapsack& knapsack) {
  for (KnapsackTerm& term : knapsack.integers) {
    if (term.coefficient > 0) continue;
    if (term.range == 1) {
      knapsack.complement(term);
    } else {
      knapsack.continuous.push_back(term);
    }
  }
  std::erase_if(knapsack.integers, [](const KnapsackTerm& term) { return term.range != 1; });
  return !knapsack.integers.empty();
}

bool lift_mixed_cover(MixedKnapsack& knapsack) {
  std::vector<KnapsackTerm>& terms = knapsack.integers;
  std::ranges::sort(terms, std::greater(), [](const KnapsackTerm& term) {
    return std::tuple(term.value, term.coefficient, term.variable);
  });
  std::vector<double> cover;
  double excess = -knapsack.limit;
  double heaviest = 0;
  for (const KnapsackTerm& term : terms) {
    if (excess > kLeastExcessShare * heaviest || term.value <= tolerance::kIntegrality) break;
    cover.push_back(term.coefficient);
    excess += term.coefficient;
    heaviest = std::max(heaviest, term.coefficient);
  }
  const std::size_t size = cover.size();
  const CoverLifting lift(std::move(cover), excess);
  if (!lift.is_useful()) return false;
  knapsack.limit = kCutRoundOff * (std::abs(knapsack.limit) + heaviest) - excess;
  for (std::size_t k = 0; k < terms.size(); ++k) {
    double& coefficient = terms[k].coefficient;
    coefficient = k < size ? std::min(coefficient, excess) : lift(coefficient);
    if (k < size) knapsack.limit += coefficient;
  }
  return knapsack.violation() > tolerance::kIntegrality * excess;
}

}  // namespace loxia
