#include "presolve/cone_ranges.hpp"

#include <bit>
#include <cstdint>
#include "presolve/numerics.hpp"

namespace loxia::reduction {

namespace {

// Widens a range by its last digits. `Cone::tighten` takes squares, roots and logarithms, whose
// round-off a difference can magnify without limit. An end that fits in a float stays, as its
// square is exact in a double.
Interval past_last_digits(Interval range) {
  const auto error = [](double end) {
    constexpr std::uint64_t kBeyondFloat = (std::uint64_t{1} << 29U) - 1;
    return (std::bit_cast<std::uint64_t>(end) & kBeyondFloat) == 0 ? 0
                                                                   : kLastDigits * std::abs(end);
  };
  return {range.lower - error(range.lower), range.upper + error(range.upper)};
}

}  // namespace

Narrowing narrow_by_cone(const Cone& cone, std::span<const Interval> ranges,
                         std::vector<Interval>& narrowed) {
  narrowed.resize(ranges.size());
  std::ranges::transform(ranges, narrowed.begin(), past_last_digits);
  cone.tighten(narrowed);
  for (int k = 0; k < ranges.size(); ++k) {
    narrowed[k] = intersect(past_last_digits(narrowed[k]), ranges[k]);
  }
  if (std::none_of(narrowed.begin(), narrowed.end(), is_crossed)) {
    for (int k = 0; k < ranges.size(); ++k) {
      Interval& range = narrowed[k];
      if (range.lower <= range.upper) continue;
      range.lower = range.upper = std::min(range.lower, ranges[k].upper);
    }
    return Narrowing::Done;
  }
  // A cone can magnify round-off without limit, so the proof must survive wider ranges. A zero is
  // exact, as it is for the face rules.
  const auto margin = [](double end) { return end == 0 ? 0 : forgiven_miss(end); };
  for (int k = 0; k < ranges.size(); ++k) {
    const auto [lower, upper] = ranges[k];
    narrowed[k] = {lower - margin(lower), upper + margin(upper)};
  }
  cone.tighten(narrowed);
  const bool crossed = std::any_of(narrowed.begin(), narrowed.end(),
                                   [](Interval range) { return range.lower > range.upper; });
  narrowed.assign(ranges.begin(), ranges.end());
  return crossed ? Narrowing::Infeasible : Narrowing::Borderline;
}

double hardest_value(const Cone& cone, int member, Interval range) {
  if (range.is_constant()) return range.lower;
  if (const int direction = cone.direction(member); direction != 0) {
    return end_towards(range, -direction);
  }
  return cone.bounds_magnitudes() ? magnitude(range) : kInfinity;
}

bool contains(const Cone& cone, std::span<const double> y) {
  double largest = 0;
  for (const double value : y) largest = std::max(largest, std::abs(value));
  return std::isfinite(largest) && cone.violation(y) <= kLastDigits * largest;
}

}  // namespace loxia::reduction
