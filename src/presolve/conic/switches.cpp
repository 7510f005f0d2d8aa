#include "presolve/conic/switches.hpp"

#include <map>

#include <algorithm>
#include "presolve/cone_ranges.hpp"

namespace loxia::reduction {
namespace {

/// Up to this size a whole column is tested against the cone, not just its members one by one.
constexpr int kLargestTestedCone = 16;

/// A column of a cone, with the directions in which it moves the members along the cone.
struct ConeColumn {
  int column = 0;
  bool may_rise = true;
  bool may_fall = true;
};

// Round-off is not forgiven where a head is zero. The exponential cone misses (0, 1, -40) by 4e-18,
// but once a reduction has made a head zero, the face rules exclude such a point outright.
bool lies_on_its_face(const Cone& cone, std::span<const double> y) {
  std::vector<Interval> ranges;
  ranges.reserve(y.size());
  for (const double value : y) ranges.push_back({value, value});
  Face face;
  return !cone.find_face(ranges, face) ||
         std::ranges::all_of(face.limits, [&](const Face::Limit& limit) {
           return limit.range.lower <= y[limit.member] && y[limit.member] <= limit.range.upper;
         });
}

// Implied bounds are rounded outwards, so an apex that rests on them lies just outside the cone.
bool is_apex(const Cone& cone, std::span<const double> y) {
  double largest = 0;
  for (const double value : y) largest = std::max(largest, std::abs(value));
  if (std::isinf(largest)) return false;
  const double allowed = std::min(tolerance::kCancellation * largest, kNegligible);
  return (contains(cone, y) || cone.violation(y) <= allowed) && lies_on_its_face(cone, y);
}

std::vector<ConeColumn> cone_columns(const Workspace& workspace, const ConeBlock& block) {
  std::map<int, std::vector<Entry>> by_column;
  for (int k = 0; k < block.size(); ++k) {
    for (const Cell& cell : workspace.line(block.first + k).cells) {
      by_column[cell.index].push_back({k, cell.value});
    }
  }
  const auto stays_inside = [&](const std::vector<Entry>& entries, int direction) {
    const auto is_blocked = [&](const Entry& e) {
      return workspace.blocks(block.first + e.index, direction * e.value);
    };
    if (std::none_of(entries.begin(), entries.end(), is_blocked)) return true;
    if (entries.size() == 1 || block.size() > kLargestTestedCone) return false;
    std::vector<double> move(block.size());
    add_scaled(entries, direction, move);
    return contains(*block.cone, move) && lies_on_its_face(*block.cone, move);
  };
  std::vector<ConeColumn> columns;
  columns.reserve(by_column.size());
  for (const auto& [j, entries] : by_column) {
    columns.push_back({j, stays_inside(entries, 1), stays_inside(entries, -1)});
  }
  return columns;
}

struct SwitchCandidate {
  int cone = 0;
  std::vector<ConeColumn> columns;
  std::optional<Switch> best;
  std::size_t reach = 0;  ///< The changes that the best literal implies.
  int visit = 0;
};

class SwitchFinder {
 public:
  SwitchFinder(const Workspace& workspace, std::span<const int> cones, const Stop& stop)
      : workspace_(workspace),
        candidates_of_(workspace.column_count()),
        implied_(workspace, stop),
        x_(workspace.column_count()) {
    for (int k = 0; k < cones.size(); ++k) {
      candidates_.push_back({cones[k], cone_columns(workspace, workspace.block(cones[k]))});
      for (const ConeColumn& c : candidates_[k].columns) candidates_of_[c.column].push_back(k);
    }
  }

  std::vector<Switch> run(const Stop& stop) {
    for_each_literal(workspace_, implied_, stop, [&](Literal literal) {
      ++visit_;
      work_ = 0;
      for (const Propagator::Change& change : implied_.changes()) {
        if (!is_point(implied_.bounds(change.column))) continue;
        for (const int k : candidates_of_[change.column]) consider(candidates_[k], literal);
      }
      return work_;
    });
    std::vector<Switch> switches;
    for (SwitchCandidate& candidate : candidates_) {
      if (candidate.best) switches.push_back(std::move(*candidate.best));
    }
    return switches;
  }

 private:
  void consider(SwitchCandidate& candidate, Literal literal) {
    if (std::exchange(candidate.visit, visit_) == visit_) return;
    const std::size_t reach = implied_.changes().size();
    if (candidate.best && candidate.reach <= reach) return;
    Switch found{candidate.cone, literal};
    for (const ConeColumn& column : candidate.columns) {
      if (!anchor(column, found.anchors)) return;
    }
    const ConeBlock& block = workspace_.block(candidate.cone);
    for (int k = 0; k < block.size(); ++k) found.apex.push_back(value_at_anchors(block.first + k));
    if (!is_apex(*block.cone, found.apex)) return;
    candidate.best = std::move(found);
    candidate.reach = reach;
  }

  // Puts a column at the point from which it can only move along the cone, if there is one.
  bool anchor(const ConeColumn& c, std::vector<Switch::Anchor>& anchors) {
    ++work_;
    const Interval bounds = implied_.bounds(c.column);
    if (is_point(bounds)) {
      x_[c.column] = point_value(bounds);
      return true;
    }
    if (!c.may_rise && !c.may_fall) return false;
    const int direction = c.may_rise ? 1 : -1;
    x_[c.column] = end_towards(bounds, -direction);
    anchors.push_back({c.column, x_[c.column], direction});
    return std::isfinite(x_[c.column]);
  }

  double value_at_anchors(int i) {
    const Line& member = workspace_.line(i);
    RunningSum sum;
    for (const Cell& cell : member.cells) sum.update(cell.value, x_[cell.index], 1);
    work_ += 1 + member.size();
    const double value = sum.infinite_terms() > 0 ? kInfinity : sum.plus(member.constant);
    const double error = (sum.error() + round_off(member.constant)) * (kChainError / kLastDigits);
    return std::abs(value) <= std::min(error + member.noise, kNegligible) ? 0 : value;
  }

  const Workspace& workspace_;
  std::vector<SwitchCandidate> candidates_;
  std::vector<std::vector<int>> candidates_of_;
  Propagator implied_;
  std::vector<double> x_;
  int visit_ = 0;
  std::int64_t work_ = 0;
};

}  // namespace

std::vector<Switch> find_switches(const Workspace& workspace, std::span<const int> cones,
                                  const Stop& stop) {
  if (cones.empty()) return {};
  return SwitchFinder(workspace, cones, stop).run(stop);
}

}  // namespace loxia::reduction
