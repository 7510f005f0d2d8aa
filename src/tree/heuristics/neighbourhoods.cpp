#include "tree/heuristics/neighbourhoods.hpp"

#include <algorithm>
#include <cmath>

#include "tree/integrality.hpp"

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
  context.environment.work += 10 * static_cast<std::int64_t>(context.problem.column_count());
  if (fixed < kLeastFixedShare * free) return false;
  context.sub_mip(lower, upper, context.work_limit - context.environment.work, name);
  return true;
}

}  // namespace

bool Rens::run(HeuristicContext& context) {
  return search_neighbourhood(context, "rens", [&](int j) {
    return Interval{std::floor(context.x[j] + kAgreement), std::ceil(context.x[j] - kAgreement)};
  });
}

bool Rins::run(HeuristicContext& context) {
  const std::span<const double> best = context.incumbent.point();
  if (best.empty()) return false;
  return search_neighbourhood(context, "rins", [&](int j) {
    const double value = std::round(best[j]);
    return std::abs(context.x[j] - value) <= kAgreement ? Interval{value, value} : Interval{};
  });
}

}  // namespace loxia
