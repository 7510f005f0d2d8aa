#include "presolve/boundary_rays.hpp"

#include <algorithm>
#include <cmath>

#include "presolve/activity.hpp"
#include "presolve/cone_ranges.hpp"
#include "presolve/form.hpp"
#include "presolve/tangent.hpp"

namespace loxia {
namespace {

constexpr int kMostRayCandidates = 12;
constexpr int kMostSummedRows = 3;

/// A sum of rows with more continuous columns outside the cone is unlikely to be tight in them all.
constexpr int kMostOutsideColumns = 3;

/// A column in more rows is not followed.
constexpr int kMostFollowedRows = 8;

/// The entries that choosing the sums may read, per nonzero of the problem.
constexpr std::int64_t kRayWorkPerNonzero = 8;
constexpr std::int64_t kLeastRayWork = 2000;

/// More room than this is never taken for round-off. The largest head of z is one.
constexpr double kLargestCancelledRoom = 1e-12;

}  // namespace

// Chooses the candidates, one cone after another.
class RayFinder::Collector {
 public:
  Collector(const Problem& problem, const SparseRows& column_rows)
      : problem_(problem),
        column_rows_(column_rows),
        places_(problem.column_count()),
        seen_(problem.rows.size(), -1),
        work_(kLeastRayWork +
              kRayWorkPerNonzero * (problem.rows.nonzeros() + problem.members.nonzeros())) {}

  std::vector<Candidate> collect(int cone) {
    const ConeBlock& block = problem_.cones[cone];
    cone_ = cone;
    columns_.clear();
    found_.clear();
    for (int k = 0; k < block.size(); ++k) {
      for (const Entry& e : problem_.members[block.first + k]) place(block, k, e);
    }
    for (const int j : columns_) {
      if (problem_.integer[j] || column_rows_[j].size() > kMostFollowedRows) continue;
      for (const Entry& row : column_rows_[j]) {
        if (std::exchange(seen_[row.index], cone) != cone && has_room()) start_from(row.index);
      }
    }
    return found_;
  }

 private:
  /// The first member that a column is in.
  struct Place {
    int cone = -1;
    int member = 0;
    double value = 0;
    bool shared = false;
  };

  bool has_room() const { return work_ > 0 && found_.size() < kMostRayCandidates; }
  bool is_inside(const Entry& e) const { return places_[e.index].cone == cone_; }
  bool is_outside(const Entry& e) const { return !is_inside(e) && !problem_.integer[e.index]; }

  void place(const ConeBlock& block, int member, Entry e) {
    Place& first = places_[e.index];
    if (first.cone != cone_) {
      first = {cone_, member, e.value};
      columns_.push_back(e.index);
      return;
    }
    first.shared = true;
    if (block.cone->norm_heads() == 1 && first.member == 0 && has_room() &&
        reduction::add_coefficients(std::abs(first.value), -std::abs(e.value)) == 0) {
      found_.push_back(
          {{}, {{0, e.index, 1}, {member, e.index, first.value * e.value > 0 ? -1. : 1.}}});
    }
  }

  void start_from(int row) {
    const SparseView entries = problem_.rows[row];
    rows_.assign(1, {row, 1});
    consider(entries);
    reduction::Form sum;
    for (SparseView current = entries; rows_.size() < kMostSummedRows; current = sum.entries) {
      const Entry next = eliminating_row(current);
      if (next.index < 0) return;
      const SparseView other = problem_.rows[next.index];
      sum = reduction::Form{{current.begin(), current.end()}} +
            next.value * reduction::Form{{other.begin(), other.end()}};
      rows_.push_back(next);
      consider(sum.entries);
    }
  }

  // The shortest equation that removes a continuous column from outside the cone, with its weight.
  Entry eliminating_row(SparseView sum) {
    Entry best{-1, 0};
    int tried = 0;
    for (const Entry& e : sum) {
      if (!is_outside(e) || column_rows_[e.index].size() > kMostFollowedRows) continue;
      if (++tried > kMostOutsideColumns) break;
      for (const auto [i, value] : column_rows_[e.index]) {
        const std::size_t size = problem_.rows[i].size();
        if (problem_.row_lower[i] != problem_.row_upper[i] ||
            size > 2 * (sum.size() + kMostOutsideColumns) ||
            std::ranges::count(rows_, i, &Entry::index) > 0) {
          continue;
        }
        if (best.index < 0 || size < problem_.rows[best.index].size()) best = {i, -e.value / value};
      }
    }
    return best;
  }

  void consider(SparseView sum) {
    work_ -= std::ssize(sum);
    // What a row says of a single column, that column's bounds come to say.
    if (!has_room() || std::ranges::count_if(sum, [&](Entry e) { return is_inside(e); }) < 2 ||
        std::ranges::count_if(sum, [&](Entry e) { return is_outside(e); }) > kMostOutsideColumns) {
      return;
    }
    Candidate& candidate = found_.emplace_back(Candidate{rows_});
    for (const Entry& e : sum) {
      const Place& at = places_[e.index];
      if (is_inside(e) && !at.shared)
        candidate.matches.push_back({at.member, e.index, -e.value / at.value});
    }
  }

  const Problem& problem_;
  const SparseRows& column_rows_;
  std::vector<Place> places_;
  std::vector<int> seen_;  ///< The last cone that started from each row.
  std::int64_t work_;
  int cone_ = 0;
  std::vector<int> columns_;
  std::vector<Entry> rows_;
  std::vector<Candidate> found_;
};

RayFinder::RayFinder(const Problem& problem, const SparseRows& column_rows)
    : problem_(problem),
      candidates_(problem.cones.size()),
      sum_(problem.column_count()),
      sizes_(problem.column_count()) {
  Collector collector(problem, column_rows);
  for (int c = 0; c < std::ssize(problem.cones); ++c) {
    if (problem.cones[c].cone->norm_heads() > 0) candidates_[c] = collector.collect(c);
  }
}

// Sets the rows, and the entries of z that they decide. False if they decide none or lack a side.
bool RayFinder::propose(const Candidate& candidate, double sign, BoundaryRay& ray) const {
  ray.rows.clear();
  for (const auto [i, weight] : candidate.rows) {
    if (std::isinf((sign * weight > 0 ? problem_.row_lower : problem_.row_upper)[i])) return false;
    ray.rows.push_back({i, sign * weight});
  }
  ray.z.assign(corner_.size(), 0);
  bool decided = false;
  for (const auto& [member, column, z] : candidate.matches) {
    if (lower_[column] == upper_[column] || ray.z[member] != 0) continue;
    ray.z[member] = sign * z;
    decided = true;
  }
  return decided;
}

// A proof that leaves no point at all is not taken: a solver's own makes the better cut.
bool RayFinder::is_proof(const ConeBlock& block, const BoundaryRay& ray) {
  reduction::RunningSum most;
  const auto add = [&](SparseView entries, double constant, double weight) {
    if (weight == 0) return;
    most.update(weight, constant, 1);
    for (const auto [j, value] : entries) {
      sum_.add(j, weight * value);
      sizes_[j] += std::abs(weight * value);
    }
  };
  for (int k = 0; k < block.size(); ++k) {
    add(problem_.members[block.first + k], problem_.member_constant[block.first + k], ray.z[k]);
  }
  for (const auto [i, weight] : ray.rows) {
    add(problem_.rows[i], -(weight > 0 ? problem_.row_lower : problem_.row_upper)[i], weight);
  }
  for (const int j : sum_.indices()) {
    if (std::abs(sum_[j]) <= kLastDigits * std::exchange(sizes_[j], 0)) continue;
    most.update(sum_[j], (sum_[j] > 0 ? upper_ : lower_)[j], 1);
  }
  sum_.clear();
  const double room = most.outer(1, 0, 0, kLargestCancelledRoom);
  return room <= 0 && room > -tolerance::kFeasibility;
}

bool RayFinder::find(int cone, std::span<const double> lower, std::span<const double> upper,
                     BoundaryRay& ray) {
  const ConeBlock& block = problem_.cones[cone];
  const int heads = block.cone->norm_heads();
  if (heads == 0) return false;
  lower_ = lower;
  upper_ = upper;
  corner_.clear();
  for (int k = 0; k < block.size(); ++k) {
    const Interval range = activity_range(problem_.members[block.first + k],
                                          problem_.member_constant[block.first + k], lower, upper);
    if (k < heads && range.upper == kInfinity && candidates_[cone].empty()) return false;
    corner_.push_back(k < heads ? range.upper : std::max(range.lower, std::min(0.0, range.upper)));
  }
  const auto holds = [&] {
    const double size = complete_tangent(heads, corner_, ray.z);
    if (size == 0) return false;
    for (Entry& row : ray.rows) row.value /= size;
    if (!is_proof(block, ray)) return false;
    ray.kept = touched_ray(heads, ray.z, ray.direction);
    return true;
  };
  ray.rows.clear();
  ray.z.assign(corner_.size(), 0);
  if (is_near_boundary(heads, corner_) && holds()) return true;
  return std::ranges::any_of(candidates_[cone], [&](const Candidate& candidate) {
    return (propose(candidate, 1, ray) && holds()) || (propose(candidate, -1, ray) && holds());
  });
}

}  // namespace loxia
