#include "units/evidence.hpp"

#include <algorithm>
#include <cmath>

#include "support/last_digits.hpp"
#include "support/tolerances.hpp"

namespace loxia {
namespace {

/// A value that is zero at the solution falls by more than this factor between two solves.
constexpr double kAgreement = 3;
/// A value under this share of its terms may be their round-off.
constexpr double kLeastSignificant = 1e-11;
/// An objective under this share of a term may be zero.
constexpr double kLeastObjectiveShare = 1e-8;
/// A column's origin moves if its value is 2^this times the changes in it that matter, or more.
constexpr int kLeastOffsetBits = 8;
/// A move keeps at most this many leading bits of the value, as a solve gets no more right.
constexpr int kMostOffsetBits = 24;

bool agree(double rough, double fine) {
  return std::isnormal(fine) && rough / fine <= kAgreement && rough / fine >= 1 / kAgreement;
}

// Marks the columns whose value at a solution means something: integers, and those with a cost or
// in an equation or cone. Any other may lie anywhere between its inequalities, such as between |x|
// and a big-M.
std::vector<char> held_columns(const Problem& problem) {
  std::vector<char> is_held(problem.integer);
  for (int j = 0; j < problem.column_count(); ++j)
    is_held[j] |= static_cast<char>(problem.cost[j] != 0);
  const auto hold = [&](SparseView line) {
    for (const Entry& e : line) is_held[e.index] = 1;
  };
  for (int i = 0; i < problem.rows.size(); ++i) {
    if (problem.row_lower[i] == problem.row_upper[i]) hold(problem.rows[i]);
  }
  for (int k = 0; k < problem.members.size(); ++k) hold(problem.members[k]);
  return is_held;
}

}  // namespace

Magnitudes measured_magnitudes(const Problem& problem, Evidence evidence) {
  Magnitudes known = Magnitudes::unknown(problem);
  const std::vector<char> is_held = held_columns(problem);
  double largest_term = 0;
  for (int j = 0; j < problem.column_count(); ++j) {
    if (!is_held[j] || !agree(evidence.rough[j], evidence.fine[j])) continue;
    known.columns[j] = std::log2(std::abs(evidence.fine[j]));
    if (problem.lower[j] < problem.upper[j])
      largest_term = std::max(largest_term, std::abs(problem.cost[j] * evidence.fine[j]));
  }
  known.is_objective_known = largest_term > 0;
  if (known.is_objective_known) known.objective = std::log2(largest_term);
  for (std::size_t c = 0; c < problem.cones.size(); ++c) {
    const ConeBlock& block = problem.cones[c];
    block.cone->for_each_head([&](int k, int scale) {
      const SparseView entries = problem.members[block.first + k];
      const double constant = problem.member_constant[block.first + k];
      const double value = dot(entries, evidence.fine) + constant;
      if (!entries.empty() && value > kLeastSignificant * std::abs(constant) &&
          agree(dot(entries, evidence.rough) + constant, value)) {
        known.cones[c][scale] = std::log2(value);
      }
    });
  }
  return known;
}

// A column's `variation` is the size of the changes in it that matter: a line's scale over the
// column's coefficient, at its largest over the lines. A row's scale comes from the steps of its
// integers and the magnitudes of its shifted columns, and a member's is its own magnitude. An
// objective with a constant can lower the variation to |objective / cost|, unless it is near zero.
std::vector<double> origin_moves(const Problem& problem, int cone_count, std::span<const double> x,
                                 const Magnitudes& magnitudes, std::span<const char> is_shifted) {
  std::vector<double> variation(x.size());
  const auto record = [&](SparseView line, double size) {
    for (const auto [j, value] : line)
      variation[j] = std::max(variation[j], size / std::abs(value));
  };
  for (int i = 0; i < problem.rows.size(); ++i) {
    double size = 0;
    for (const auto [j, value] : problem.rows[i]) {
      if (problem.integer[j] || is_shifted[j] != 0)
        size = std::max(
            size, std::abs(value) * std::exp2(problem.integer[j] ? 0 : magnitudes.columns[j]));
    }
    record(problem.rows[i], size);
  }
  for (int c = 0; c < cone_count; ++c) {
    const ConeBlock& block = problem.cones[c];
    for (int k = 0; k < block.size(); ++k)
      record(problem.members[block.first + k], magnitudes.member_size(*block.cone, c, k));
  }

  const double objective = std::abs(problem.objective(x));
  std::vector<double> moves(x.size());
  for (std::size_t j = 0; j < x.size(); ++j) {
    if (problem.integer[j]) variation[j] = 1;
    if (problem.cost[j] != 0 && problem.cost_constant != 0) {
      const double felt = objective / std::abs(problem.cost[j]);
      if (felt > kLeastObjectiveShare * std::abs(x[j]) &&
          (variation[j] == 0 || felt < variation[j]))
        variation[j] = felt;
    }
    const double bits = std::log2(std::abs(x[j]) / variation[j]);
    if (variation[j] == 0 || !(bits >= kLeastOffsetBits)) continue;
    if (!problem.integer[j]) {
      moves[j] = leading_part(x[j], static_cast<int>(std::min<double>(bits, kMostOffsetBits)));
    } else if (std::abs(x[j]) < tolerance::kLargestWhole) {
      moves[j] = std::round(x[j]);
    }
  }
  return moves;
}

std::vector<double> cancelling_moves(const Problem& problem, std::span<const double> x) {
  std::vector<double> moves(x.size());
  for (std::size_t j = 0; j < x.size(); ++j) {
    const double size = std::abs(x[j]);
    if (problem.integer[j] && size >= std::exp2(kLeastOffsetBits) &&
        size < tolerance::kLargestWhole)
      moves[j] = std::round(x[j]);
  }
  double gained_bits = 0;
  const auto record = [&](SparseView line, double constant) {
    double step = 0;
    for (const auto [j, value] : line) step = std::max(step, moves[j] != 0 ? std::abs(value) : 0);
    if (step == 0 || std::isinf(constant)) return;
    gained_bits +=
        std::log2((step + std::abs(constant)) / (step + std::abs(constant + dot(line, moves))));
  };
  for (int i = 0; i < problem.rows.size(); ++i) {
    record(problem.rows[i], -problem.row_lower[i]);
    record(problem.rows[i], -problem.row_upper[i]);
  }
  for (int k = 0; k < problem.members.size(); ++k)
    record(problem.members[k], problem.member_constant[k]);
  if (gained_bits < kLeastOffsetBits) std::ranges::fill(moves, 0);
  return moves;
}

}  // namespace loxia
