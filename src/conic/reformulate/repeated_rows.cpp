#include "conic/reformulate/repeated_rows.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "support/random.hpp"

namespace loxia::conic {
namespace {

/// Numbers this close, relative to their size, differ only by round-off.
constexpr double kRepeatAccuracy = 1e-14;

bool is_same_number(double a, double b) { return std::abs(a - b) <= kRepeatAccuracy * std::abs(a); }

// A hash that stays the same if the row is scaled or its entries are reordered. It is a mean of one
// random number for each column, weighted by the entries, and rounded to a float to hide round-off.
std::uint32_t equation_hash(SparseView row) {
  double total = 0;
  double weighted = 0;
  for (const Entry& e : row) {
    total += std::abs(e.value);
    weighted += e.value * static_cast<double>(static_cast<int>(Random::mix(e.index + 1)));
  }
  const auto mean = std::bit_cast<std::uint32_t>(static_cast<float>(std::abs(weighted) / total));
  return static_cast<std::uint32_t>(Random::mix(mean));
}

}  // namespace

void RepeatedRows::start(int equation_count, int column_count) {
  equations_.assign(std::bit_ceil(2U * equation_count + 1), {});
  bounds_.assign(2 * static_cast<std::size_t>(column_count), -1);
  dense_.assign(column_count, 0);
}

std::optional<RepeatedRows::Repeat> RepeatedRows::check_last(const ConicProgram& program) {
  const int row = program.row_count() - 1;
  const bool is_equation = row < program.zero_end;
  const double rhs = program.rhs[row];
  if (program.rows[row].empty()) {
    return rhs == 0 || (rhs > 0 && !is_equation) ? std::optional(Repeat{-1, 0, rhs}) : std::nullopt;
  }
  if (is_equation) return check_equation(program, row);
  return program.rows[row].size() == 1 ? check_bound(program, row) : std::nullopt;
}

std::optional<RepeatedRows::Repeat> RepeatedRows::check_bound(const ConicProgram& program,
                                                              int row) {
  const auto [column, value] = program.rows[row][0];
  int& earlier = bounds_[2 * static_cast<std::size_t>(column) + (value > 0 ? 1 : 0)];
  if (earlier >= 0) {
    const double ratio = value / program.rows[earlier][0].value;
    const double implied = ratio * program.rhs[earlier];
    if (program.rhs[row] >= implied || is_same_number(program.rhs[row], implied)) {
      return Repeat{earlier, ratio, std::max(0.0, program.rhs[row] - implied)};
    }
  }
  earlier = row;
  return std::nullopt;
}

std::optional<RepeatedRows::Repeat> RepeatedRows::check_equation(const ConicProgram& program,
                                                                 int row) {
  const std::uint32_t hash = equation_hash(program.rows[row]);
  const std::size_t mask = equations_.size() - 1;
  std::size_t place = hash & mask;
  for (; equations_[place].row >= 0; place = (place + 1) & mask) {
    if (equations_[place].hash != hash) continue;
    const int earlier = equations_[place].row;
    const double ratio = proportion(program.rows[earlier], program.rows[row]);
    if (ratio == 0 || !is_same_number(program.rhs[row], ratio * program.rhs[earlier])) break;
    return Repeat{earlier, ratio, 0};
  }
  equations_[place] = {hash, row};
  return std::nullopt;
}

// The ratio of b to a if b is a multiple of a, else zero.
double RepeatedRows::proportion(SparseView a, SparseView b) {
  if (a.size() != b.size()) return 0;
  for (const Entry& e : b) dense_[e.index] = e.value;
  const double ratio = dense_[a[0].index] / a[0].value;
  const bool matches = std::ranges::all_of(
      a, [&](const Entry& e) { return is_same_number(dense_[e.index], ratio * e.value); });
  for (const Entry& e : b) dense_[e.index] = 0;
  return matches ? ratio : 0;
}

}  // namespace loxia::conic
