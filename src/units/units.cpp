#include "units/units.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "support/tolerances.hpp"

namespace loxia {
namespace {

// Ranges of magnitudes, as exponents of two. Large values do less harm than small ones, which
// vanish under tolerances.
/// A problem whose magnitudes all lie in this range keeps its units.
constexpr Interval kWorkable{-10, 13};
/// In a problem that is rescaled, a column or cone in this range still keeps its unit.
constexpr Interval kNearOne{-3, 4};
/// A row whose coefficients lie in this range needs no scaling.
constexpr Interval kWorkableRow{-7, 13};
/// Continuous coefficients in this range are too small for the tolerances, yet more than round-off.
constexpr Interval kHiddenByIntegers{-40, -16};
constexpr Interval kWorkableObjective{-4, 24};
/// The size that a large objective is brought down to. The gap is relative, so it need not be one.
constexpr int kLargeObjective = 10;
/// A column's floor is capped so that its term is at most this multiple of any member that it is
/// in.
constexpr double kLargestFloorTerm = 4;
/// A limit whose distance under its terms, in bits, is in this range is data, yet lost in
/// tolerances.
constexpr Interval kHiddenBits{21, 38};
/// The magnitudes are then lowered until no term is more than this many bits above the limit.
constexpr double kVisibleBits = 10;
/// Where a shift has cancelled numbers of size c, the unit is at least c / 2^this.
constexpr int kMostCancelledBits = 20;
/// The looser limit for rows of integers and for unscaled rows. It just keeps the round-off of c
/// near the tolerances.
constexpr int kTolerableCancelledBits = 28;

bool lies_in(double value, Interval range) { return value >= range.lower && value <= range.upper; }

int nearest(double magnitude) { return static_cast<int>(std::lround(magnitude)); }

// A member's factor may be the geometric mean of two scales. With even exponents, that is still a
// power of two, and so exact.
std::vector<int> cone_exponents(std::span<const double> magnitudes, bool rescaled) {
  std::vector<int> exponents(magnitudes.size());
  if (!rescaled || std::ranges::all_of(magnitudes, [](double m) { return lies_in(m, kNearOne); }))
    return exponents;
  for (std::size_t k = 0; k < exponents.size(); ++k) exponents[k] = 2 * nearest(magnitudes[k] / 2);
  return exponents;
}

// The largest term decides that an objective is small, and a typical one that it is large: a
// penalty may be far above the value that the objective takes.
int objective_exponent(const Problem& problem, const Magnitudes& magnitudes) {
  double largest = -kInfinity;
  for (int j = 0; j < problem.column_count(); ++j) {
    if (problem.cost[j] == 0 || problem.lower[j] == problem.upper[j]) continue;
    largest = std::max(largest, std::log2(std::abs(problem.cost[j])) + magnitudes.columns[j]);
  }
  if (largest == -kInfinity) return 0;
  if (magnitudes.is_objective_known) largest = magnitudes.objective;
  if (largest < kWorkableObjective.lower) return nearest(largest);
  const double typical = std::min(largest, magnitudes.objective);
  return typical > kWorkableObjective.upper ? nearest(typical) - kLargeObjective : 0;
}

// A column's floor says which of its values count as noise in a row. It is lowered where a value of
// that size would be large in one of the column's cone members.
void lower_floors_to_members(const Problem& problem, const Magnitudes& magnitudes, Units& units) {
  for (std::size_t c = 0; c < problem.cones.size(); ++c) {
    const ConeBlock& block = problem.cones[c];
    for (int k = 0; k < block.size(); ++k) {
      const double size = kLargestFloorTerm * magnitudes.member_size(*block.cone, c, k);
      for (const auto [j, value] : problem.members[block.first + k]) {
        units.floors[j] =
            std::min(units.floors[j], std::ldexp(size / std::abs(value), -units.columns[j]));
      }
    }
  }
}

}  // namespace

bool needs_units(const Problem& problem, const Magnitudes& magnitudes) {
  const auto is_far = [](double magnitude) { return !lies_in(magnitude, kWorkable); };
  for (int j = 0; j < problem.column_count(); ++j) {
    if (!problem.integer[j] && is_far(magnitudes.columns[j])) return true;
  }
  const int objective = objective_exponent(problem, magnitudes);
  return objective < kWorkable.lower || objective > 0 ||
         std::ranges::any_of(magnitudes.cones, [&](const std::vector<double>& scales) {
           return std::ranges::any_of(scales, is_far);
         });
}

Units choose_units(const Problem& shifted, std::vector<double> origin, const Magnitudes& magnitudes,
                   bool rescaled) {
  Units units{.origin = std::move(origin),
              .objective = objective_exponent(shifted, magnitudes),
              .is_guessed = rescaled};
  for (int j = 0; j < shifted.column_count(); ++j) {
    const double magnitude = magnitudes.columns[j];
    const bool keeps = !rescaled || shifted.integer[j] || lies_in(magnitude, kNearOne);
    units.columns.push_back(keeps ? 0 : nearest(magnitude));
    units.floors.push_back(std::ldexp(1.0, std::min(0, nearest(magnitude) - units.columns.back())));
  }
  lower_floors_to_members(shifted, magnitudes, units);
  for (const std::vector<double>& scales : magnitudes.cones)
    units.cones.push_back(cone_exponents(scales, rescaled));
  return units;
}

void keep_zeros_modest(std::span<const Interval> bounds, Magnitudes& magnitudes) {
  for (std::size_t j = 0; j < bounds.size(); ++j) {
    if (std::max(-bounds[j].lower, bounds[j].upper) <= tolerance::kCancellation)
      magnitudes.columns[j] = std::min(magnitudes.columns[j], 0.0);
  }
}

void keep_limits_visible(const Problem& problem, const Magnitudes& known, Magnitudes& magnitudes) {
  const auto require = [&](SparseView line, double lower, double upper) {
    const double limit = std::log2(std::max({0.0, lower, -upper}));
    double size = -kInfinity;
    for (const auto [j, value] : line) {
      const double term = std::log2(std::abs(value)) + magnitudes.columns[j];
      // A term far above the limit that is integer or was measured is real: leave the line alone.
      if ((problem.integer[j] || !std::isnan(known.columns[j])) && term > limit + kVisibleBits)
        return;
      size = std::max(size, term);
    }
    if (!lies_in(size - limit, kHiddenBits)) return;
    for (const auto [j, value] : line) {
      double& magnitude = magnitudes.columns[j];
      magnitude = std::min(magnitude, limit - std::log2(std::abs(value)) + kVisibleBits);
    }
  };
  for (int j = 0; j < problem.column_count(); ++j) {
    if (problem.lower[j] > 0 || problem.upper[j] < 0)
      require(std::array{Entry{j, 1}}, problem.lower[j], problem.upper[j]);
  }
  for (int i = 0; i < problem.rows.size(); ++i) {
    if (problem.row_lower[i] > 0 || problem.row_upper[i] < 0)
      require(problem.rows[i], problem.row_lower[i], problem.row_upper[i]);
  }
}

void keep_above_round_off(const Problem& unshifted, std::span<const double> origin,
                          Magnitudes& magnitudes) {
  const auto finest = [](double size) { return std::log2(size) - kMostCancelledBits; };
  for (int j = 0; j < unshifted.column_count(); ++j) {
    if (!unshifted.integer[j])
      magnitudes.columns[j] = std::max(magnitudes.columns[j], finest(std::abs(origin[j])));
  }
  for (std::size_t c = 0; c < unshifted.cones.size(); ++c) {
    const ConeBlock& block = unshifted.cones[c];
    std::vector<double>& scales = magnitudes.cones[c];
    for (int k = 0; k < block.size(); ++k) {
      double constant = unshifted.member_constant[block.first + k];
      double size = 0;
      for (const auto [j, value] : unshifted.members[block.first + k]) {
        if (unshifted.integer[j]) constant += value * origin[j];
        if (!unshifted.integer[j]) size = std::max(size, std::abs(value * origin[j]));
      }
      size = std::max(size, std::abs(constant));
      const auto [first, second, share] = block.cone->member_scale(k);
      const double short_by = finest(size) - share * scales[first] - (1 - share) * scales[second];
      if (!(short_by > 0)) continue;
      scales[first] += short_by;
      if (second != first) scales[second] += short_by;
    }
  }
}

// A row of small coefficients is scaled up until the largest is near one. A row of large ones is
// scaled down by its largest continuous coefficient, or its smallest if all are on integers, since
// dividing by a big-M would hide the others. Whole coefficients on integers sum exactly, and such a
// row is left alone.
int row_exponent(SparseView row, std::span<const char> integer, double origin_terms) {
  double largest = 0;
  double smallest = kInfinity;
  double largest_continuous = 0;
  bool is_whole = true;
  for (const auto [column, value] : row) {
    const double size = std::abs(value);
    largest = std::max(largest, size);
    smallest = std::min(smallest, size);
    if (integer[column] == 0) largest_continuous = std::max(largest_continuous, size);
    is_whole &= integer[column] != 0 && size == std::trunc(size) && size < tolerance::kLargestWhole;
  }
  if (row.empty() || is_whole) return 0;
  const double visible = largest_continuous > 0 ? largest_continuous : smallest;
  int exponent = std::log2(visible) > kWorkableRow.upper ? std::ilogb(visible) : 0;
  if (std::log2(largest) < kWorkableRow.lower)
    exponent = std::ilogb(largest);
  else if (largest_continuous > 0 && lies_in(std::log2(largest_continuous), kHiddenByIntegers))
    exponent = std::ilogb(largest_continuous) - static_cast<int>(kWorkableRow.lower);
  if (origin_terms == 0) return exponent;
  const int bits = largest_continuous > 0 ? kMostCancelledBits : kTolerableCancelledBits;
  return std::max(exponent, std::ilogb(origin_terms) - bits);
}

int least_row_exponent(double origin_terms) {
  return origin_terms == 0 ? 0 : std::max(0, std::ilogb(origin_terms) - kTolerableCancelledBits);
}

}  // namespace loxia
