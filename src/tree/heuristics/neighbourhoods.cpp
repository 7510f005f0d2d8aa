#include <algorithm>
#include <cmath>

#include "tree/heuristics/heuristic.hpp"
#include "tree/propagation/integrality.hpp"

namespace loxia {
namespace {

constexpr double kAgreement = 1e-3;
// With fewer of the free integers fixed, a sub-MIP is nearly as hard as the problem.
constexpr double kLeastFixedShare = 0.4;

// `range_of(j)` restricts integer column j.
template <class RangeOf>
bool search_neighbourhood(HeuristicContext& context, std::string_view name, RangeOf range_of) {
  if (!context.sub_mip) return false;
  std::vector<double> lower = context.problem.lower;
  std::vector<double> upper = context.problem.upper;
  int free = 0;
  int fixed = 0;
  for (const int j : context.propagation.domain().integers()) {
    const Interval range = range_of(j);
    lower[j] = std::clamp(range.lower, context.global_lower[j], context.global_upper[j]);
    upper[j] = std::clamp(range.upper, context.global_lower[j], context.global_upper[j]);
    if (context.global_lower[j] == context.global_upper[j]) continue;
    ++free;
    const bool narrowed = upper[j] - lower[j] < context.global_upper[j] - context.global_lower[j];
    if (narrowed) ++fixed;
  }
  context.budget.charge(10 * static_cast<std::int64_t>(context.problem.column_count()));
  if (fixed < kLeastFixedShare * free) return false;
  context.sub_mip(lower, upper, context.budget.left(), name);
  return true;
}

// RENS: solves the sub-MIP over all roundings of the relaxation's solution.
class Rens final : public Heuristic {
 public:
  HeuristicShare share() const override { return {0.02, 6}; }
  bool run(HeuristicContext& context) override;
};

// RINS: solves the sub-MIP in which the integers that the relaxation's solution shares with the
// incumbent are fixed.
class Rins final : public Heuristic {
 public:
  HeuristicShare share() const override { return {0.06, 8}; }
  bool run(HeuristicContext& context) override;
};

bool Rens::run(HeuristicContext& context) {
  return search_neighbourhood(context, name_of(Technique::Rens), [&](int j) {
    return Interval{std::floor(context.x[j] + kAgreement), std::ceil(context.x[j] - kAgreement)};
  });
}

bool Rins::run(HeuristicContext& context) {
  const std::span<const double> best = context.incumbent.point();
  if (best.empty()) return false;
  return search_neighbourhood(context, name_of(Technique::Rins), [&](int j) {
    const double value = std::round(best[j]);
    return std::abs(context.x[j] - value) <= kAgreement ? Interval{value, value} : Interval{};
  });
}

}  // namespace

std::unique_ptr<Heuristic> make_rens() { return std::make_unique<Rens>(); }
std::unique_ptr<Heuristic> make_rins() { return std::make_unique<Rins>(); }

}  // namespace loxia
