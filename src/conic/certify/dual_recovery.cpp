#include "conic/certify/dual_recovery.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "linalg/dense_kernels.hpp"

namespace loxia::conic {
namespace {

/// A cone takes over reduced costs only if its completed multipliers grow by less than this.
constexpr double kLargestGrowth = 1e3;
/// `undo_ray` tries this many weights. The first is `kFirstTangentShare` of the largest multiplier,
/// and each later one is twice the last.
constexpr int kTangentDoublings = 20;
constexpr double kFirstTangentShare = 0.0625;

/// A reduced cost this small beside what was subtracted from it has cancelled.
constexpr double kCancelledCost = 1e-15;

}  // namespace

void DualRecovery::add(int line, double amount, Multipliers& multipliers) const {
  if (amount == 0) return;
  multipliers.line[line] += amount;
  for (const Entry& e : lines_.entries(line)) {
    double& cost = multipliers.reduced_cost[e.index];
    cost -= amount * e.value;
    if (std::abs(cost) <= kCancelledCost * std::abs(amount * e.value)) cost = 0;
  }
}

void DualRecovery::recover(const ReductionLog& log, Box given, Multipliers& multipliers) {
  const std::vector<double>& cost = multipliers.reduced_cost;
  int merges = log.merge_count;
  auto ray = log.rays.begin() + log.ray_count;
  for (auto step = log.steps.rbegin(); step != log.steps.rend(); ++step) {
    const auto members = [&] {
      return std::span(log.members).subspan(step->begin, step->end - step->begin);
    };
    if (step->kind == ReductionLog::Kind::Face) {
      undo_face(*step->cone, members(), given, multipliers);
    } else if (step->kind == ReductionLog::Kind::Merge) {
      undo_merges(log.merges[--merges], members(), step->line, multipliers);
    } else if (step->kind == ReductionLog::Kind::Ray) {
      undo_ray(*step->cone, *--ray, members(), step->line, multipliers);
    } else if (step->kind == ReductionLog::Kind::Bound) {
      const auto [column, value] = log.columns[step->begin];
      if (cost[column] > 0 ? step->lower : step->upper) {
        add(step->line, cost[column] / value, multipliers);
      }
    } else {
      // The least multiplier that turns every reduced cost to the bound that its column is at.
      double amount = 0;
      for (int k = step->begin; k < step->end; ++k) {
        const double needed = cost[log.columns[k].index] / log.columns[k].value;
        amount = step->lower ? std::max(amount, needed) : std::min(amount, needed);
      }
      add(step->line, amount, multipliers);
    }
  }
}

// Whether the member is zero at the given bound that its free column's reduced cost points at.
bool DualRecovery::rests_at_given_bound(int line, Box given, double reduced_cost) const {
  double value = lines_.constant(line);
  for (const Entry& e : lines_.entries(line)) {
    value += e.value * (reduced_cost > 0 ? given.lower : given.upper)[e.index];
  }
  return value == 0;
}

// Moves reduced costs into the cone's multipliers `z_`, and returns whether it moved any. Where a
// bound and the face both hold a member at zero, either can carry the reduced cost. In the cone it
// gives a cut that tells what switching the cone on would gain; at the bound it tells nothing. It
// stays at the bound if the given box alone would hold the member there, unless the cone implies
// that bound, as it does for a head.
bool DualRecovery::adopt_reduced_costs(const Cone& cone, Members members, Box given,
                                       const Multipliers& multipliers) {
  adopted_.clear();
  implied_.assign(members.size(), {});
  cone.tighten(implied_);
  const auto is_free = [&](const Entry& e) { return given.lower[e.index] < given.upper[e.index]; };
  for (std::size_t k = 0; k < members.size(); ++k) {
    const auto& [line, range, limit] = members[k];
    if (limit.lower != 0 && limit.upper != 0) continue;
    const SparseView entries = lines_.entries(line);
    if (std::ranges::count_if(entries, is_free) != 1) continue;
    const Entry free = *std::ranges::find_if(entries, is_free);
    const double amount = multipliers.reduced_cost[free.index] / free.value;
    const bool held =
        amount > 0 ? limit.lower == 0 && range.lower == 0 : limit.upper == 0 && range.upper == 0;
    if (amount == 0 || !held || std::ranges::count(adopted_, free.index) > 0) continue;
    const bool is_implied = (amount > 0 ? implied_[k].lower : implied_[k].upper) == 0;
    if (!is_implied && rests_at_given_bound(line, given, multipliers.reduced_cost[free.index]))
      continue;
    adopted_.push_back(free.index);
    z_[k] += amount;
  }
  return !adopted_.empty();
}

void DualRecovery::undo_face(const Cone& cone, Members members, Box given,
                             Multipliers& multipliers) {
  const auto load = [&] {
    z_.clear();
    for (const auto& member : members) z_.push_back(multipliers.line[member.line]);
  };
  ranges_.clear();
  for (const auto& member : members) ranges_.push_back(member.range);
  load();
  bool completed = false;
  if (adopt_reduced_costs(cone, members, given, multipliers)) {
    const double size = dense::max_norm(z_);
    completed = cone.complete_dual(ranges_, z_) && dense::max_norm(z_) <= kLargestGrowth * size;
    if (!completed) load();
  }
  if (!completed && dense::max_norm(z_) > 0) cone.complete_dual(ranges_, z_);
  store(members, multipliers);
}

void DualRecovery::undo_merges(const RowMerges& merges, Members members, int line,
                               Multipliers& multipliers) {
  for (const auto& [member, kept, factor] : merges.equations()) {
    const double amount = std::exchange(multipliers.line[line++], 0);
    multipliers.line[members[member].line] += amount;
    multipliers.line[members[kept].line] -= factor * amount;
  }
  z_.clear();
  for (const auto& member : members) z_.push_back(multipliers.line[member.line]);
  merges.complete_dual(z_);
  store(members, multipliers);
}

// Undoes the reduction of a cone to one ray of its boundary. The multipliers that proved that
// reduction can be added at any weight without changing the bound. A large weight brings the cone's
// multipliers into the dual cone, or else close to it: exact ones need not exist. Both kinds of
// second-order cone are their own duals, so `violation` can test that.
void DualRecovery::undo_ray(const Cone& cone, const BoundaryRay& ray, Members members, int line,
                            Multipliers& multipliers) {
  for (int k = 0; k < std::ssize(members); ++k) {
    if (k == ray.kept) continue;
    const double amount = std::exchange(multipliers.line[line++], 0);
    multipliers.line[members[k].line] += amount;
    multipliers.line[members[ray.kept].line] -= ray.direction[k] * amount;
  }
  z_.clear();
  for (const auto& member : members) z_.push_back(multipliers.line[member.line]);
  const double size = dense::max_norm(z_);
  double weight = 0;
  for (int trial = 0; trial < kTangentDoublings && cone.violation(z_) > kCancelledCost * size;
       ++trial) {
    const double step = std::max(weight, kFirstTangentShare * size);
    for (std::size_t k = 0; k < z_.size(); ++k) z_[k] += step * ray.z[k];
    weight += step;
  }
  cone.project_dual(z_);
  store(members, multipliers);
  for (const auto [row, multiplier] : ray.rows) add(row, weight * multiplier, multipliers);
}

void DualRecovery::store(Members members, Multipliers& multipliers) const {
  for (std::size_t k = 0; k < members.size(); ++k) {
    add(members[k].line, z_[k] - multipliers.line[members[k].line], multipliers);
    multipliers.line[members[k].line] = z_[k];
  }
}

}  // namespace loxia::conic
