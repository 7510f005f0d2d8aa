#include "method/lazy_cones.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "cones/triangle.hpp"

namespace loxia {
namespace {

/// The least violation that gets a cut, with the matrix scaled to a unit diagonal.
constexpr double kLeastScaledViolation = 1e-11;
/// What a conic solve may leave of a cut that it was given.
constexpr double kSolverViolation = 1e-7;
/// A cut is not taken if the point misses an earlier one by this share of its violation.
constexpr double kRepeatedShare = 0.5;

// The factors on a triangle's members that make its positive diagonal entries one. Otherwise a
// large entry would hide a violation among the small ones.
std::vector<double> unit_diagonal_factors(std::span<const double> values) {
  std::vector<double> roots;
  std::vector<double> factors;
  for (int i = 0; factors.size() < values.size(); ++i) {
    const double diagonal = values[triangle_index(i, i)];
    roots.push_back(diagonal > 0 && std::isnormal(diagonal) ? std::sqrt(diagonal) : 1);
    for (const double root : roots) factors.push_back(1 / (root * roots.back()));
  }
  return factors;
}

}  // namespace

LazyCones::LazyCones(Incumbent& parent, const Problem& problem, std::span<const int> cones,
                     Statistic& counter)
    : parent_(parent), problem_(problem), counter_(counter) {
  for (const int c : cones) blocks_.push_back({problem.cones[c]});
}

// Another cut would not help a point that misses an earlier one.
LazyCones::Finding LazyCones::separate(const Block& lazy, std::span<const double> x) const {
  const ConeBlock& block = lazy.block;
  std::vector<double> values;
  problem_.member_values(block, x, values);
  const std::vector<double> factors = unit_diagonal_factors(values);
  for (std::size_t k = 0; k < values.size(); ++k) values[k] *= factors[k];
  SparseRows rays;
  block.cone->separate(values, rays);
  const double violation = rays.empty() ? 0 : -dot(rays[0], values);
  const auto is_missed = [&](std::size_t k) {
    return rows_[k].lower - dot(rows_[k].entries, x) >= kRepeatedShare * violation;
  };
  if (violation <= kLeastScaledViolation) return {};
  if (std::ranges::any_of(lazy.rows, is_missed)) return {violation > kSolverViolation};
  LazyRow row{.upper = kInfinity};
  SparseAccumulator sum(problem_.column_count());
  for (const auto [member, value] : rays[0]) {
    const double weight = value * factors[member];
    sum.add(problem_.members[block.first + member], weight);
    row.lower -= weight * problem_.member_constant[block.first + member];
  }
  sum.extract(row.entries);
  return {true, std::move(row)};
}

Verdict LazyCones::offer(std::span<const double> x, std::string_view source) {
  for (Block& block : blocks_) {
    const Timed timed(counter_);
    auto [is_outside, row] = separate(block, x);
    if (!is_outside) continue;
    // No row is spent on a point that the cutoff excludes anyway.
    if (!row || problem_.objective(x) >= value()) return Verdict::Infeasible;
    ++counter_.successes;
    block.rows.push_back(rows_.size());
    rows_.push_back(std::move(*row));
    return Verdict::CutOff;
  }
  return parent_.offer(x, source);
}

std::span<const LazyRow> LazyCones::lazy_rows() {
  const auto added = parent_.lazy_rows().subspan(parent_rows_);
  parent_rows_ += added.size();
  rows_.insert(rows_.end(), added.begin(), added.end());
  return rows_;
}

}  // namespace loxia
