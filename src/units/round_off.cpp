#include "units/round_off.hpp"

#include <algorithm>
#include <cmath>

#include "cones/norm.hpp"
#include "units/magnitudes.hpp"
#include "units/shift.hpp"

namespace loxia {
namespace {

/// Round-off is at most this share of the numbers that it came from.
constexpr double kRoundOffShare = 1e-13;
/// An entry is suspected from this share on, since magnitudes are known only roughly at first.
constexpr double kSuspectShare = 1e-10;
/// The difference of two nearly equal numbers has at most this many significant bits,
constexpr int kDifferenceBits = 16;
/// but so has a plain number such as 1 or 1/8.
constexpr double kSmallestPlainNumber = 1e-3;
/// The limit of a row of round-off is within this multiple of its terms.
constexpr double kLargestLimitRatio = 1e4;
constexpr int kRoundOffFits = 2;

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

// Rows, then members, are numbered as lines. Sizes are taken about the origins of far columns.
class RoundOffFilter {
 public:
  explicit RoundOffFilter(const Problem& problem)
      : problem_(problem),
        column_size_(problem.column_count()),
        row_count_(problem.rows.size()),
        line_count_(row_count_ + problem.members.size()) {
    measure_entries();
    find_bounds();
    for (int j = 0; j < problem.column_count(); ++j)
      magnitude_.push_back(problem.integer[j] ? 1 : std::isfinite(reach(j)) ? reach(j) : 0);
    measure_lines(nullptr);
    if (!has_suspects()) return;
    Problem about_origin = shifted(problem, origin_, static_cast<int>(problem.cones.size()));
    for (int i = 0; i < row_count_; ++i) {
      if (is_faint_row(i)) about_origin.row_lower[i] = about_origin.row_upper[i] = 0;
    }
    for (int fit = 0; fit < kRoundOffFits; ++fit) refit(about_origin);
    is_fitted_ = true;
  }

  bool has_findings() const { return is_fitted_; }

  bool is_round_off_row(int i) const {
    if (!is_faint_row(i)) return false;
    const SparseView row = problem_.rows[i];
    double terms = 0;
    for (const Entry& e : row) terms += std::abs(e.value) * magnitude_[e.index];
    const double at_origin = dot(row, origin_);
    const double needed =
        std::max({0.0, problem_.row_lower[i] - at_origin, at_origin - problem_.row_upper[i]});
    if (needed > kLargestLimitRatio * std::max(terms, largest_entry(row))) return false;
    return terms <= kRoundOffShare ||
           std::ranges::all_of(row, [](Entry e) { return is_difference(e.value); });
  }

  /// Copies a line without its round-off, and returns what that is worth at the origin.
  double copy_line(int line, SparseRows& copy, int& dropped) const {
    double at_origin = 0;
    for (const Entry& e : entries(line)) {
      if (is_round_off(line, e)) {
        at_origin += e.value * origin_[e.index];
        ++dropped;
      } else {
        copy.push(e.index, e.value);
      }
    }
    copy.end_row();
    return at_origin;
  }

  bool is_round_off_constant(int member) const {
    const double constant = std::abs(problem_.member_constant[member]);
    return constant > 0 && is_difference(constant) &&
           constant <= kRoundOffShare * std::min(1.0, largest_[row_count_ + member]);
  }

 private:
  SparseView entries(int line) const {
    return line < row_count_ ? problem_.rows[line] : problem_.members[line - row_count_];
  }
  double reach(int j) const { return std::max(-bounds_[j].lower, bounds_[j].upper); }

  void measure_entries() {
    for (int j = 0; j < problem_.column_count(); ++j) {
      const bool is_bounded = std::isfinite(problem_.lower[j]) || std::isfinite(problem_.upper[j]);
      column_size_[j] = std::max(std::abs(problem_.cost[j]), is_bounded ? 1.0 : 0.0);
    }
    for (int line = 0; line < line_count_; ++line) {
      largest_.push_back(largest_entry(entries(line)));
      for (const auto [column, value] : entries(line))
        column_size_[column] = std::max(column_size_[column], std::abs(value));
    }
    for (const ConeBlock& block : problem_.cones) {
      const std::span<double> own =
          std::span(largest_).subspan(row_count_ + block.first, block.size());
      double largest = std::ranges::max(own);
      for (const double constant : block.slice(problem_.member_constant))
        largest = std::max(largest, std::abs(constant));
      std::ranges::fill(own, largest);
    }
  }

  // Only stated bounds count: those implied through round-off would be as small as it is.
  void find_bounds() {
    for (int j = 0; j < problem_.column_count(); ++j)
      bounds_.push_back({problem_.lower[j], problem_.upper[j]});
    for (int i = 0; i < row_count_; ++i) {
      if (problem_.rows[i].size() != 1 || is_faint_row(i)) continue;
      const auto [column, value] = problem_.rows[i][0];
      raise_lower(bounds_[column],
                  (value > 0 ? problem_.row_lower : problem_.row_upper)[i] / value);
      reduce_upper(bounds_[column],
                   (value > 0 ? problem_.row_upper : problem_.row_lower)[i] / value);
    }
    origin_ = far_origins(problem_, bounds_);
    for (std::size_t j = 0; j < bounds_.size(); ++j)
      bounds_[j] = {bounds_[j].lower - origin_[j], bounds_[j].upper - origin_[j]};
  }

  // The largest term of each line, and for a member at least what its cone makes of it.
  void measure_lines(const Magnitudes* fit) {
    line_size_.assign(line_count_, 0);
    for (int line = 0; line < line_count_; ++line) {
      for (const auto [j, value] : entries(line))
        line_size_[line] = std::max(line_size_[line], std::abs(value) * magnitude_[j]);
    }
    for (std::size_t c = 0; c < problem_.cones.size(); ++c) {
      const ConeBlock& block = problem_.cones[c];
      for (int k = 0; k < block.size(); ++k) {
        const int member = block.first + k;
        const double constant =
            problem_.member_constant[member] + dot(problem_.members[member], origin_);
        double& size = line_size_[row_count_ + member];
        size = std::max(
            {size, std::abs(constant), fit != nullptr ? fit->member_size(*block.cone, c, k) : 0});
      }
    }
  }

  bool is_tiny_in_column(Entry e) const {
    return std::abs(e.value) <= kRoundOffShare * column_size_[e.index];
  }
  bool is_faint_row(int i) const {
    const SparseView row = problem_.rows[i];
    return !row.empty() && std::ranges::all_of(row, [&](Entry e) { return is_tiny_in_column(e); });
  }
  bool is_tiny_as_written(int line, Entry e) const {
    return is_tiny_in_column(e) && std::abs(e.value) <= kRoundOffShare * largest_[line];
  }

  bool is_suspect(int line, Entry e) const {
    if (is_tiny_as_written(line, e) ||
        (line < row_count_ && is_tiny_in_column(e) && is_faint_row(line)))
      return true;
    if (!(reach(e.index) > 0 && reach(e.index) < kInfinity)) return false;
    return std::abs(e.value) <= kSuspectShare * largest_[line] ||
           std::abs(e.value) * reach(e.index) <= kSuspectShare * line_size_[line];
  }

  bool has_suspects() const {
    for (int line = 0; line < line_count_; ++line) {
      if (std::ranges::any_of(entries(line), [&](Entry e) { return is_suspect(line, e); }) ||
          (line >= row_count_ && is_round_off_constant(line - row_count_))) {
        return true;
      }
    }
    return false;
  }

  void refit(const Problem& about_origin) {
    const Magnitudes fit = estimate_magnitudes_in_doubt(
        about_origin, bounds_, [&](int line, Entry e) { return is_suspect(line, e); });
    for (std::size_t j = 0; j < magnitude_.size(); ++j) magnitude_[j] = std::exp2(fit.columns[j]);
    measure_lines(&fit);
  }

  // A column with bounds must be unable to matter anywhere within them.
  bool is_round_off(int line, Entry e) const {
    const bool is_tiny = is_tiny_as_written(line, e);
    if (is_tiny && is_difference(e.value)) return true;
    const double value = is_tiny ? magnitude_[e.index] : reach(e.index);
    return value > 0 && std::abs(e.value) * value <= kRoundOffShare * line_size_[line];
  }

  const Problem& problem_;
  std::vector<double> column_size_;  ///< The largest entry as written,
  std::vector<double> largest_;      ///< and that of each line's row or cone.
  int row_count_;
  int line_count_;
  std::vector<double> origin_;
  std::vector<Interval> bounds_;
  std::vector<double> magnitude_;
  std::vector<double> line_size_;
  bool is_fitted_ = false;
};

}  // namespace

RoundOffCount remove_round_off(Problem& problem) {
  const RoundOffFilter filter(problem);
  RoundOffCount count;
  if (!filter.has_findings()) return count;
  Problem clean = problem;
  clean.rows.clear();
  clean.members.clear();
  for (int i = 0; i < problem.rows.size(); ++i) {
    if (filter.is_round_off_row(i)) {
      ++count.rows;
      clean.rows.end_row();
      clean.row_lower[i] = -kInfinity;
      clean.row_upper[i] = kInfinity;
    } else {
      const double at_origin = filter.copy_line(i, clean.rows, count.entries);
      clean.row_lower[i] -= at_origin;
      clean.row_upper[i] -= at_origin;
    }
  }
  for (int k = 0; k < problem.members.size(); ++k) {
    clean.member_constant[k] +=
        filter.copy_line(problem.rows.size() + k, clean.members, count.entries);
    if (!filter.is_round_off_constant(k)) continue;
    clean.member_constant[k] = 0;
    ++count.entries;
  }
  problem = std::move(clean);
  return count;
}

}  // namespace loxia
