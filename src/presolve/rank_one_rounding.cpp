#include "presolve/rank_one_rounding.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "cones/triangle.hpp"
#include "presolve/numerics.hpp"
#include "presolve/proportional.hpp"
#include "presolve/rank_one_fit.hpp"

// The block is [M f; f' t], as for `psd-rank-one`. Each matrix of M is split into v v' times a
// number and a remainder, which Gershgorin's theorem puts under the diagonal matrix of its absolute
// row sums.
namespace loxia {
namespace {

using reduction::MatrixEntry;

/// A smaller block is cheap as it stands.
constexpr int kLeastRoundedOrder = 8;
/// No entry of the diagonal is raised by more than this share.
constexpr double kMostRaisedShare = 0.01;
/// Where f makes t outgrow M by more than this, the lazy rows are too badly scaled to be of use.
constexpr double kMostCornerRatio = 1e8;

// Many files write their bounds as rows.
std::vector<Interval> written_bounds(const Problem& problem) {
  std::vector<Interval> bounds(problem.column_count());
  for (int j = 0; j < problem.column_count(); ++j) bounds[j] = {problem.lower[j], problem.upper[j]};
  for (int i = 0; i < problem.rows.size(); ++i) {
    if (problem.rows[i].size() != 1) continue;
    const auto [column, value] = problem.rows[i][0];
    bounds[column] = reduction::intersect(
        bounds[column], reduction::divided({problem.row_lower[i], problem.row_upper[i]}, value));
  }
  return bounds;
}

class BlockRounding {
 public:
  BlockRounding(const Problem& problem, const ConeBlock& block)
      : problem_(problem), first_(block.first), order_(triangle_order(block.size())) {}

  /// False if the block is not near the form, or has it already.
  bool run(std::span<const Interval> bounds);
  void add_members(Problem& result);

 private:
  SparseView member(int i, int j) const { return problem_.members[first_ + triangle_index(i, j)]; }
  double constant(int i, int j) const {
    return problem_.member_constant[first_ + triangle_index(i, j)];
  }
  bool keep_border(int corner);
  bool round_column(int column, Interval bounds, std::span<const MatrixEntry> entries);

  const Problem& problem_;
  int first_;
  int order_;
  std::vector<std::vector<Entry>> members_;
  std::vector<double> raise_;
  bool is_inexact_ = false;
};

// With only t continuous, a few cuts make the relaxation exact where the integers are fixed.
bool BlockRounding::keep_border(int corner) {
  members_.resize(triangle_size(order_));
  for (int i = 0; i < order_; ++i) {
    for (int j = 0; j <= i; ++j) {
      for (const Entry& e : member(i, j)) {
        if (!problem_.integer[e.index] && (i != corner || j != corner)) return false;
        if (i == corner || j == corner) members_[triangle_index(i, j)].push_back(e);
      }
    }
  }
  return true;
}

bool BlockRounding::round_column(int column, Interval bounds,
                                 std::span<const MatrixEntry> entries) {
  const double reach = std::max(std::abs(bounds.lower), std::abs(bounds.upper));
  const std::optional<reduction::RankOneFit> fit = reduction::fit_rank_one(entries, order_);
  if (!fit || !std::isfinite(reach)) return false;
  const std::vector<int>& support = fit->support;
  const auto charge = [&](int i, int j, double remainder) {
    raise_[i] += reach * std::abs(remainder);
    if (i != j) raise_[j] += reach * std::abs(remainder);
  };
  auto given = entries.begin();
  const auto charge_up_to = [&](int index) {
    for (; given != entries.end() && triangle_index(given->i, given->j) < index; ++given) {
      charge(given->i, given->j, given->value);
      is_inexact_ = true;
    }
  };
  for (auto i = support.begin(); i != support.end(); ++i) {
    for (auto j = support.begin(); j <= i; ++j) {
      charge_up_to(triangle_index(*i, *j));
      const bool is_given = given != entries.end() && given->i == *i && given->j == *j;
      const double exact = (*fit)(*i, *j);
      const double remainder = (is_given ? (given++)->value : 0) - exact;
      charge(*i, *j, remainder);
      is_inexact_ |= std::abs(remainder) > reduction::kWrittenAccuracy * std::abs(exact);
      members_[triangle_index(*i, *j)].push_back({column, triangle_scale(*i, *j) * exact});
    }
  }
  charge_up_to(triangle_size(order_));
  return true;
}

bool BlockRounding::run(std::span<const Interval> bounds) {
  int corner = 0;
  for (int i = 1; i < order_; ++i) {
    if (member(i, i).size() <= member(corner, corner).size()) corner = i;
  }
  for (int i = 0; i < order_; ++i) {
    const double load = constant(i, corner);
    if (i != corner && load * load > kMostCornerRatio * constant(i, i)) return false;
  }
  if (!keep_border(corner)) return false;
  raise_.assign(order_, 0);
  const auto is_raised_too_far = [&](const MatrixEntry& e) {
    return !(raise_[e.i] <= kMostRaisedShare * constant(e.i, e.i) &&
             raise_[e.j] <= kMostRaisedShare * constant(e.j, e.j));
  };
  const auto terms = [&](int i, int j) { return member(i, j); };
  for (const auto& [column, entries] : reduction::inner_matrices(order_, corner, terms)) {
    if (!round_column(column, bounds[column], entries)) return false;
    if (std::ranges::any_of(entries, is_raised_too_far)) return false;
  }
  return is_inexact_;
}

void BlockRounding::add_members(Problem& result) {
  for (int i = 0; i < order_; ++i) {
    for (int j = 0; j <= i; ++j) {
      std::vector<Entry>& entries = members_[triangle_index(i, j)];
      std::erase_if(entries, [](const Entry& e) { return e.value == 0; });
      result.add_member(entries, constant(i, j) + (i == j ? raise_[i] : 0));
    }
  }
}

}  // namespace

std::optional<RoundedProblem> round_to_rank_one(const Problem& problem) {
  std::vector<Interval> bounds;
  std::map<int, BlockRounding> rounded;
  for (int c = 0; c < std::ssize(problem.cones); ++c) {
    const ConeBlock& block = problem.cones[c];
    if (block.cone->kind() != ConeKind::Psd || block.size() < triangle_size(kLeastRoundedOrder))
      continue;
    if (bounds.empty()) bounds = written_bounds(problem);
    if (BlockRounding rounding(problem, block); rounding.run(bounds))
      rounded.emplace(c, std::move(rounding));
  }
  if (rounded.empty()) return std::nullopt;

  RoundedProblem result{problem};
  result.problem.members.clear();
  result.problem.member_constant.clear();
  result.problem.cones.clear();
  for (int c = 0; c < std::ssize(problem.cones); ++c) {
    const ConeBlock& block = problem.cones[c];
    result.problem.add_cone(block.cone);
    if (const auto rounding = rounded.find(c); rounding != rounded.end()) {
      rounding->second.add_members(result.problem);
      result.cones.push_back(c);
      continue;
    }
    for (int k = block.first; k < block.first + block.size(); ++k)
      result.problem.add_member(problem.members[k], problem.member_constant[k]);
  }
  return result;
}

}  // namespace loxia
