#include "presolve/integer_row.hpp"

#include <numeric>
#include <utility>

namespace loxia::reduction {
namespace {

/// The limit on the coefficients of a scaled row.
constexpr double kLargestIntegerCoefficient = 1e9;
/// The limit on the smallest coefficient of a row that had fractional ones. Any real number is
/// within round-off of a fraction whose denominator is much larger.
constexpr double kLargestDenominator = 1e4;

// The denominator of a positive number, by its continued fraction; infinite if it is too large.
double denominator(double value) {
  double previous = 0;
  double current = 1;
  for (double rest = value; !is_nearly_integer(value * current);) {
    rest = 1 / (rest - std::floor(rest));
    previous = std::exchange(current, std::floor(rest) * current + previous);
    if (!(current <= kLargestDenominator)) return kInfinity;
  }
  return current;
}

// The factor that makes the coefficients coprime integers; infinite if there is none.
double integral_scale(const Line& row) {
  const auto is_whole = [](const Cell& cell) {
    return cell.value == std::round(cell.value) &&
           std::abs(cell.value) <= kLargestIntegerCoefficient;
  };
  if (std::all_of(row.cells.begin(), row.cells.end(), is_whole)) {
    std::int64_t divisor = 0;
    for (const Cell& cell : row.cells) divisor = std::gcd(divisor, std::llround(cell.value));
    return 1 / static_cast<double>(divisor);
  }
  const double smallest = row.smallest_coefficient();
  double multiple = 1;
  for (const Cell& cell : row.cells) {
    multiple *= denominator(std::abs(cell.value) / smallest * multiple);
    if (multiple > kLargestDenominator) return kInfinity;
  }
  return multiple / smallest;
}

}  // namespace

std::optional<IntegerRow> as_integer_row(const Workspace& workspace, int i) {
  const Line& row = workspace.line(i);
  const auto is_integer = [&](const Cell& cell) { return workspace.column(cell.index).integer; };
  if (row.cells.empty() || !std::all_of(row.cells.begin(), row.cells.end(), is_integer)) return {};
  const double scale = integral_scale(row);
  if (scale * row.largest_coefficient() > kLargestIntegerCoefficient) return {};

  IntegerRow result{workspace.form(i), scaled(row.sides, scale), scale};
  result.form.noise = 0;
  double noise = scale * row.noise;
  for (Entry& e : result.form.entries) {
    const double given = std::exchange(e.value, std::round(scale * e.value));
    const double moved = std::abs(scale * given - e.value);
    if (moved > kRoundOffShare * std::abs(e.value)) {
      noise += moved * magnitude(workspace.column(e.index).bounds);
    }
  }
  if (std::isinf(noise)) return {};
  for (const int direction : {-1, 1}) {
    double& side = direction > 0 ? result.sides.upper : result.sides.lower;
    if (std::isinf(side)) continue;
    const double margin = scale * infeasibility_margin(side / scale);
    const double slack =
        std::min(margin, kLargestRoundingSlack) + noise + kChainError * std::abs(side);
    side = direction * std::floor(direction * side + slack) + 0.0;
  }
  return result;
}

}  // namespace loxia::reduction
