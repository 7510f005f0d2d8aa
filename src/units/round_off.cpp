#include "units/round_off.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "model/implied_bounds.hpp"
#include "units/magnitudes.hpp"

namespace loxia {
namespace {

/// Round-off is at most this share of the numbers that it came from.
constexpr double kRoundOffShare = 1e-13;
/// The difference of two nearly equal numbers has at most this many significant bits,
constexpr int kDifferenceBits = 16;
/// but so has a plain number such as 1 or 1/8.
constexpr double kSmallestPlainNumber = 1e-3;
/// The limit of a row of round-off is within this multiple of its terms.
constexpr double kLargestLimitRatio = 1e4;

bool is_difference(double value) {
  int exponent = 0;
  const double digits = std::ldexp(std::frexp(value, &exponent), kDifferenceBits);
  return std::abs(value) < kSmallestPlainNumber && digits == std::trunc(digits);
}

double largest_entry(SparseView line) {
  double largest = 0;
  for (const Entry& e : line) largest = std::max(largest, std::abs(e.value));
  return largest;
}

class RoundOffFilter {
 public:
  explicit RoundOffFilter(const Problem& problem)
      : problem_(problem), column_size_(problem.column_count()) {
    for (int j = 0; j < problem.column_count(); ++j) {
      const bool is_bounded = std::isfinite(problem.lower[j]) || std::isfinite(problem.upper[j]);
      column_size_[j] = std::max(std::abs(problem.cost[j]), is_bounded ? 1.0 : 0.0);
    }
    for (const SparseRows* lines : {&problem.rows, &problem.members}) {
      for (int i = 0; i < lines->size(); ++i) {
        for (const auto [column, value] : (*lines)[i])
          column_size_[column] = std::max(column_size_[column], std::abs(value));
      }
    }
  }

  bool is_round_off_row(int i) {
    const SparseView row = problem_.rows[i];
    if (row.empty() || !std::ranges::all_of(row, [&](Entry e) { return is_tiny_in_column(e); }))
      return false;
    double terms = 0;
    for (const Entry& e : row) terms += term(e);
    const double needed = std::max({0.0, problem_.row_lower[i], -problem_.row_upper[i]});
    if (needed > kLargestLimitRatio * std::max(terms, largest_entry(row))) return false;
    return terms <= kRoundOffShare ||
           std::ranges::all_of(row, [](Entry e) { return is_difference(e.value); });
  }

  /// Copies a line without its entries of round-off, and returns their number. `largest` is the
  /// largest entry of its row or cone.
  int copy_line(SparseView line, double largest, SparseRows& copy) {
    int dropped = 0;
    double largest_term = -1;
    for (const Entry& e : line) {
      if (is_tiny_in_column(e) && std::abs(e.value) <= kRoundOffShare * largest) {
        for (const Entry& other : largest_term < 0 ? line : SparseView())
          largest_term = std::max(largest_term, term(other));
        if (is_difference(e.value) || term(e) <= kRoundOffShare * largest_term) {
          ++dropped;
          continue;
        }
      }
      copy.push(e.index, e.value);
    }
    copy.end_row();
    return dropped;
  }

 private:
  bool is_tiny_in_column(Entry e) const {
    return std::abs(e.value) <= kRoundOffShare * column_size_[e.index];
  }

  // Few problems get this far, so the magnitudes wait until they are needed.
  double term(Entry e) {
    if (!magnitudes_) {
      magnitudes_ =
          estimate_magnitudes(problem_, implied_bounds(without_tiny_rows()), Magnitudes::unknown(problem_));
    }
    return std::abs(e.value) * std::exp2(magnitudes_->columns[e.index]);
  }

  Problem without_tiny_rows() const {
    Problem rest = problem_;
    for (int i = 0; i < rest.rows.size(); ++i) {
      if (!std::ranges::all_of(rest.rows[i], [&](Entry e) { return is_tiny_in_column(e); }))
        continue;
      rest.row_lower[i] = -kInfinity;
      rest.row_upper[i] = kInfinity;
    }
    return rest;
  }

  const Problem& problem_;
  std::vector<double> column_size_;
  std::optional<Magnitudes> magnitudes_;
};

}  // namespace

RoundOffCount remove_round_off(Problem& problem) {
  RoundOffFilter filter(problem);
  RoundOffCount count;
  SparseRows rows;
  std::vector<int> left_out;
  for (int i = 0; i < problem.rows.size(); ++i) {
    if (filter.is_round_off_row(i)) {
      left_out.push_back(i);
      rows.end_row();
    } else {
      count.entries += filter.copy_line(problem.rows[i], largest_entry(problem.rows[i]), rows);
    }
  }
  SparseRows members;
  std::vector<double> constants = problem.member_constant;
  for (const ConeBlock& block : problem.cones) {
    double largest = 0;
    for (int k = block.first; k < block.first + block.size(); ++k)
      largest = std::max({largest, largest_entry(problem.members[k]), std::abs(constants[k])});
    for (int k = block.first; k < block.first + block.size(); ++k) {
      count.entries += filter.copy_line(problem.members[k], largest, members);
      double& constant = constants[k];
      if (constant == 0 || std::abs(constant) > kRoundOffShare * std::min(1.0, largest) ||
          !is_difference(constant)) {
        continue;
      }
      constant = 0;
      ++count.entries;
    }
  }
  problem.rows = std::move(rows);
  problem.members = std::move(members);
  problem.member_constant = std::move(constants);
  for (const int i : left_out) {
    problem.row_lower[i] = -kInfinity;
    problem.row_upper[i] = kInfinity;
  }
  count.rows = static_cast<int>(left_out.size());
  return count;
}

}  // namespace loxia
