#include "context/polish.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "backends/lp_solver.hpp"
#include "conic/box_solver.hpp"
#include "support/long_work.hpp"

namespace loxia {
namespace {

/// The correction is magnified by at most the inverse of this.
constexpr double kLeastPolishUnit = 1e-7;
constexpr double kPolishTolerance = 1e-10;
constexpr int kPolishIterations = 60;
/// Only near constraints enter the correction problem: a limit within `kNearLimit` units of the
/// correction, and a cone within `kNearCone` times the worst violation.
constexpr double kNearLimit = 1e3;
constexpr double kNearCone = 30;
/// The correction aims for some slack, or room, in each inequality. For a row and for a tangent,
/// that is the first and the second share of the worst violation, but at least `kLeastRoom` of its
/// terms.
constexpr double kRowRoom = 1e-3;
constexpr double kConeRoom = 0.5;
constexpr double kLeastRoom = 1e-14;
/// The reward for a unit of room, where a unit of the correction's length costs one.
constexpr double kRoomReward = 30;
/// Dependent equations contradict each other by their round-off, so a row may give way. To do so by
/// this share of its terms costs as much as a move by the violation.
constexpr double kRowGive = 2e-18;
/// A linear step may leave this share of the worst violation, and `kLinearGive` of a row's terms.
constexpr double kLinearStepError = 1e-5;
constexpr double kLinearGive = 1e-15;

}  // namespace

double Polish::worst_violation(std::span<const double> x) const {
  double worst = 0;
  for (int i = 0; i < problem_.rows.size(); ++i) {
    const double activity = dot(problem_.rows[i], x);
    worst = std::max({worst, problem_.row_lower[i] - activity, activity - problem_.row_upper[i]});
  }
  std::vector<double> y;
  for (const ConeBlock& block : std::span(problem_.cones).first(cone_count_)) {
    problem_.member_values(block, x, y);
    worst = std::max(worst, block.cone->violation(y));
  }
  return worst;
}

void Polish::add_rows() {
  lines_ = problem_.rows;
  for (int i = 0; i < problem_.rows.size(); ++i)
    limits_.push_back({{problem_.row_lower[i], problem_.row_upper[i]}});
}

// Adds tangent planes of the cone that pass within about `depth` of the point: it moves the point
// outwards by that much, and separates it. If the integers confine the cone to a face, the face's
// limits are added too, and they replace the tangents if no smaller cone is left.
void Polish::add_tangents(const ConeBlock& block, std::span<const double> x, double depth) {
  std::vector<double> y;
  problem_.member_values(block, x, y);
  WorkWatch::count(200 * block.size());
  std::vector<Interval> ranges(y.size());
  for (int k = 0; k < block.size(); ++k) {
    const auto is_integer = [&](const Entry& e) { return problem_.integer[e.index] != 0; };
    if (std::ranges::all_of(problem_.members[block.first + k], is_integer))
      ranges[k] = {y[k], y[k]};
    y[k] -= block.cone->direction(k) * depth;
  }
  if (Face face; block.cone->find_face(ranges, face)) {
    for (const auto [member, range] : face.limits) {
      const double constant = problem_.member_constant[block.first + member];
      lines_.add_row(problem_.members[block.first + member]);
      limits_.push_back({{range.lower - constant, range.upper - constant}});
    }
    if (face.members.empty()) return;
  }
  SparseRows rays;
  block.cone->separate(y, rays);
  if (rays.empty()) return;
  std::vector<Entry> entries;
  for (int r = 0; r < rays.size(); ++r) {
    double lower = 0;
    for (const auto [member, value] : rays[r]) {
      sum_.add(problem_.members[block.first + member], value);
      lower -= value * problem_.member_constant[block.first + member];
    }
    sum_.extract(entries);
    lines_.add_row(entries);
    limits_.push_back({{lower, kInfinity}, true});
  }
}

// Minimizes the length of the move, in the given unit, less a reward for the room that it gains.
Problem Polish::correction_problem(std::span<const double> x, double violation, double unit) {
  Problem correction;
  const Entry length[] = {{correction.add_column(0, kInfinity, 1), 1}};
  place_.assign(x.size(), -1);
  const auto magnified = [&](double limit, double value) {
    const double distance = (limit - value) / unit;
    return std::abs(distance) > kNearLimit ? std::copysign(kInfinity, distance) : distance;
  };
  std::vector<int> moves;
  std::vector<Entry> entries;
  for (int i = 0; i < lines_.size(); ++i) {
    const auto [limits, is_curved] = limits_[i];
    const double activity = dot(lines_[i], x);
    const double lower = magnified(limits.lower, activity);
    const double upper = magnified(limits.upper, activity);
    if (std::isinf(lower) && std::isinf(upper)) continue;
    entries.clear();
    double size = 0;
    for (const auto [j, value] : lines_[i]) {
      size += std::abs(value * x[j]);
      if (problem_.integer[j] || bounds_[j].is_constant()) continue;
      if (place_[j] < 0) {
        place_[j] = correction.add_column(magnified(bounds_[j].lower, x[j]),
                                          magnified(bounds_[j].upper, x[j]));
        moves.push_back(place_[j]);
      }
      entries.push_back({place_[j], value});
    }
    if (entries.empty()) continue;
    std::ranges::sort(entries);
    if (std::isinf(lower) != std::isinf(upper)) {
      const double room =
          std::max((is_curved ? kConeRoom : kRowRoom) * violation, kLeastRoom * size);
      entries.push_back(
          {correction.add_column(0, room / unit, -kRoomReward), std::isinf(upper) ? -1.0 : 1.0});
    }
    if (!is_curved && size > 0) {
      entries.push_back({correction.add_column(-kInfinity, kInfinity),
                         kRowGive * size / std::max(violation, tolerance::kLastPlaces * size)});
      moves.push_back(entries.back().index);
    }
    correction.add_row(entries, lower, upper);
  }
  correction.add_cone(second_order_cone(1 + static_cast<int>(moves.size())));
  correction.add_member(length);
  for (const int move : moves) correction.add_member(std::array{Entry{move, 1}});
  return correction;
}

// Each column has two parts, for up and down, and the sum of all parts is minimized.
bool Polish::step_linearly(std::span<double> x, const Stop& stop) {
  if (bounds_.empty()) bounds_ = problem_.bounds_at(x);
  if (cone_count_ > 0) return false;
  std::vector<double> lower;
  std::vector<double> upper;
  double unit = 0;
  for (int i = 0; i < problem_.rows.size(); ++i) {
    const double activity = dot(problem_.rows[i], x);
    double give = 0;
    for (const auto [j, value] : problem_.rows[i]) give += kLinearGive * std::abs(value * x[j]);
    lower.push_back(problem_.row_lower[i] - activity - give);
    upper.push_back(problem_.row_upper[i] - activity + give);
    unit = std::max({unit, lower.back(), -upper.back()});
  }
  if (!std::isnormal(unit)) return false;
  std::vector<double> reach;
  for (std::size_t j = 0; j < x.size(); ++j) {
    for (const double room : {bounds_[j].upper - x[j], x[j] - bounds_[j].lower})
      reach.push_back(problem_.integer[j] ? 0 : std::clamp(room / unit, 0.0, kNearLimit));
  }
  SparseRows rows;
  for (int i = 0; i < problem_.rows.size(); ++i) {
    for (const auto [j, value] : problem_.rows[i]) {
      rows.push(2 * j, value);
      rows.push(2 * j + 1, -value);
    }
    rows.end_row();
    lower[i] /= unit;
    upper[i] /= unit;
  }
  const std::unique_ptr<LpSolver> lp =
      make_simplex_lp(std::vector<double>(reach.size(), 1), std::vector<double>(reach.size()),
                      reach, {.primal_tolerance = kLinearStepError});
  lp->add_rows(rows, lower, upper);
  if (lp->solve({.iterations = rows.size()}, stop) != LpStatus::Optimal) return false;
  for (std::size_t j = 0; j < x.size(); ++j) {
    if (problem_.integer[j]) continue;
    const double move = unit * (lp->primal()[2 * j] - lp->primal()[2 * j + 1]);
    x[j] = std::min(std::max(x[j] + move, bounds_[j].lower), bounds_[j].upper);
  }
  return true;
}

bool Polish::step(std::span<double> x, const Stop& stop) {
  if (limits_.empty()) add_rows();
  if (bounds_.empty()) bounds_ = problem_.bounds_at(x);
  const double violation = worst_violation(x);
  const double unit = std::max(violation, kLeastPolishUnit);
  const double depth = kNearCone * std::max(violation, kLeastRoom);
  for (const ConeBlock& block : std::span(problem_.cones).first(cone_count_))
    add_tangents(block, x, depth);
  const Problem correction = correction_problem(x, violation, unit);
  if (correction.rows.empty()) return false;
  BoxSolver solver(correction);
  const BoxResult& result =
      solver.solve(correction.lower, correction.upper,
                   {.iterations = kPolishIterations, .tolerance = kPolishTolerance}, stop);
  if (result.x.empty() || result.status == BoxStatus::Unbounded) return false;
  for (std::size_t j = 0; j < x.size(); ++j) {
    if (place_[j] < 0) continue;
    x[j] =
        std::min(std::max(x[j] + unit * result.x[place_[j]], bounds_[j].lower), bounds_[j].upper);
  }
  return true;
}

}  // namespace loxia
