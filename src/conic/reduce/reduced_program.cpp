#include "conic/reduce/reduced_program.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "conic/barriers/psd_barrier.hpp"
#include "support/long_work.hpp"
#include "support/tolerances.hpp"

namespace loxia::conic {
namespace {

constexpr double kRotation = 1 / std::numbers::sqrt2;
/// A row's key tells the two sides of a line and those of a column apart. A member has one key, as
/// it is either in its cone or under one limit.
constexpr int kRowKinds = 4;

}  // namespace

ReducedProgram::ReducedProgram(const Problem& problem, const BoxReduction& reduction)
    : problem_(problem), reduction_(reduction), lines_(reduction.lines()) {}

void ReducedProgram::build() {
  WorkWatch::count(10 * kWorkPerNewNumber * lines_.size());
  program_.clear();
  origins_.clear();
  balances_.clear();
  choose_columns();
  for (std::size_t k = 0; k < problem_.cones.size(); ++k) {
    const auto& [given, first] = problem_.cones[k];
    const BoxReduction::LiveCone& live = reduction_.cones()[k];
    if (live.cone == nullptr) continue;
    // A PSD block is reduced by equations only, and with them it implies all that it did before.
    drop_implied_bounds(given->kind() == ConeKind::Psd ? BoxReduction::LiveCone{given.get(), first}
                                                       : live);
  }
  add_linear_rows();
  for (const auto& [index, sign, is_bound] : origins_) {
    const bool is_member = !is_bound && index >= lines_.row_count();
    const int kind = (is_bound ? 2 : 0) + (sign < 0 && !is_member ? 1 : 0);
    program_.row_keys.push_back(kRowKinds * index + kind);
  }
  for (const auto& cone : reduction_.cones()) {
    if (cone.cone != nullptr) add_cone(cone);
  }
}

// A column that no constraint is left on goes to its best bound.
void ReducedProgram::choose_columns() {
  const int n = problem_.column_count();
  index_.assign(n, -1);
  const auto mark = [&](int line) {
    for (const Entry& e : lines_.entries(line)) index_[e.index] = 0;
  };
  for (int line = 0; line < lines_.size(); ++line) {
    const Interval limit = reduction_.limit(line);
    if (limit.lower > -kInfinity || limit.upper < kInfinity) mark(line);
  }
  for (const auto& cone : reduction_.cones()) {
    if (cone.cone != nullptr) std::ranges::for_each(reduction_.members(cone), mark);
  }

  const Box box = reduction_.box();
  value_.assign(n, 0);
  bounds_.resize(n);
  free_ray_ = {-1, 0};
  program_.cost_constant = problem_.cost_constant;
  for (int j = 0; j < n; ++j) {
    const double cost = problem_.cost[j];
    bounds_[j] = {box.lower[j], box.upper[j]};
    if (reduction_.is_fixed(j)) {
      index_[j] = -1;
      value_[j] = reduction_.fixed_value(j);
    } else if (index_[j] < 0) {
      const double best = cost == 0 ? 0 : std::copysign(kInfinity, -cost);
      value_[j] = std::clamp(best, box.lower[j], box.upper[j]);
      if (std::isinf(value_[j])) free_ray_ = {j, std::copysign(1.0, -cost)};
    } else {
      index_[j] = program_.column_count();
      program_.cost.push_back(cost);
      program_.column_keys.push_back(j);
    }
    program_.cost_constant += cost * value_[j];
  }
}

double ReducedProgram::fixed_part(int line) const {
  return lines_.constant(line) + dot(lines_.entries(line), value_);
}

// A bound that follows from a cone and its constant members would only add a degenerate row.
void ReducedProgram::drop_implied_bounds(const BoxReduction::LiveCone& cone) {
  const auto members = reduction_.members(cone);
  ranges_.assign(members.size(), {});
  singles_.assign(members.size(), {});
  bool any_bounded = false;
  for (std::size_t k = 0; k < members.size(); ++k) {
    int count = 0;
    for (const Entry& e : lines_.entries(members[k])) {
      if (index_[e.index] < 0) continue;
      singles_[k] = ++count == 1 ? e : Entry{};
      if (count > 1) break;
    }
    if (count == 0) ranges_[k].lower = ranges_[k].upper = fixed_part(members[k]);
    const Interval bounds = count == 1 ? bounds_[singles_[k].index] : Interval{};
    any_bounded |= bounds.lower > -kInfinity || bounds.upper < kInfinity;
  }
  if (!any_bounded) return;
  cone.cone->tighten(ranges_);
  for (std::size_t k = 0; k < members.size(); ++k) {
    const auto [column, value] = singles_[k];
    if (value == 0) continue;
    const double constant = fixed_part(members[k]);
    double low = (ranges_[k].lower - constant) / value;
    double high = (ranges_[k].upper - constant) / value;
    if (value < 0) std::swap(low, high);
    Interval& bounds = bounds_[column];
    const auto slack = [](double bound) { return tolerance::kCancellation * std::abs(bound); };
    if (low >= bounds.lower - slack(bounds.lower)) bounds.lower = -kInfinity;
    if (high <= bounds.upper + slack(bounds.upper)) bounds.upper = kInfinity;
  }
}

// Pushes scale times the line's free part, and returns its fixed part.
double ReducedProgram::push_line(int line, double scale) {
  double constant = lines_.constant(line);
  for (const Entry& e : lines_.entries(line)) {
    if (index_[e.index] >= 0) {
      program_.rows.push(index_[e.index], scale * e.value);
    } else {
      constant += e.value * value_[e.index];
    }
  }
  return constant;
}

void ReducedProgram::add_linear_rows() {
  const auto add_side = [&](int line, int sign, double side) {
    program_.end_row(sign * (push_line(line, -sign) - side));
    origins_.push_back({line, sign, false});
  };
  const auto add_bound = [&](int column, int sign, double bound) {
    program_.rows.push(index_[column], -sign);
    program_.end_row(-sign * bound);
    origins_.push_back({column, sign, true});
  };
  for (int line = 0; line < lines_.size(); ++line) {
    const Interval limit = reduction_.limit(line);
    if (limit.is_constant()) add_side(line, 1, limit.lower);
  }
  program_.zero_end = program_.row_count();
  for (int line = 0; line < lines_.size(); ++line) {
    const Interval limit = reduction_.limit(line);
    if (limit.is_constant()) continue;
    if (limit.lower > -kInfinity) add_side(line, 1, limit.lower);
    if (limit.upper < kInfinity) add_side(line, -1, limit.upper);
  }
  for (int j = 0; j < problem_.column_count(); ++j) {
    if (index_[j] < 0) continue;
    if (bounds_[j].lower > -kInfinity) add_bound(j, 1, bounds_[j].lower);
    if (bounds_[j].upper < kInfinity) add_bound(j, -1, bounds_[j].upper);
  }
  program_.linear_end = program_.row_count();
}

// (r, s) becomes (b r + s / b, b r - s / b) / sqrt 2, where b gives the two parts the same size.
void ReducedProgram::add_rotated_heads(int first, int second) {
  const auto size = [&](int line) {
    double largest = std::abs(fixed_part(line));
    for (const Entry& e : lines_.entries(line)) {
      if (index_[e.index] >= 0) largest = std::max(largest, std::abs(e.value));
    }
    return largest;
  };
  const double ratio = size(second) / size(first);
  const double balance = std::isnormal(ratio) ? std::sqrt(ratio) : 1;
  balances_.push_back(balance);
  const SparseView r = lines_.entries(first);
  const SparseView s = lines_.entries(second);
  const double r_scale = kRotation * balance;
  for (const double s_scale : {kRotation / balance, -kRotation / balance}) {
    merge_rows(r, s, [&](int column, double a, double b) {
      if (index_[column] >= 0) program_.rows.push(index_[column], -(r_scale * a + s_scale * b));
    });
    program_.end_row(r_scale * fixed_part(first) + s_scale * fixed_part(second));
  }
}

void ReducedProgram::add_cone(const BoxReduction::LiveCone& cone) {
  auto members = reduction_.members(cone);
  for (const int line : members) program_.row_keys.push_back(kRowKinds * line);
  ConicBlock block{cone.cone->kind(), cone.cone->size(), cone.cone->exponent()};
  if (block.kind == ConeKind::RotatedSecondOrder) {
    block.kind = ConeKind::SecondOrder;
    add_rotated_heads(members[0], members[1]);
    members = members.subspan(2);
  }
  for (const int line : members) program_.end_row(push_line(line, -1));
  program_.cones.push_back(block);
}

void ReducedProgram::lift_point(std::span<const double> reduced, bool is_ray,
                                std::vector<double>& x) const {
  x.resize(index_.size());
  for (std::size_t j = 0; j < x.size(); ++j) {
    x[j] = index_[j] >= 0 ? reduced[index_[j]] : is_ray ? 0 : value_[j];
  }
}

void ReducedProgram::lift_multipliers(std::span<const double> z, Multipliers& multipliers) const {
  multipliers.line.assign(lines_.size(), 0);
  multipliers.reduced_cost.assign(index_.size(), 0);
  if (z.empty()) return;
  int row = 0;
  for (const auto& [index, sign, is_bound] : origins_) {
    const double value = row < program_.zero_end ? z[row] : std::max(z[row], 0.0);
    (is_bound ? multipliers.reduced_cost : multipliers.line)[index] += sign * value;
    ++row;
  }
  auto balance = balances_.begin();
  for (const auto& cone : reduction_.cones()) {
    if (cone.cone == nullptr) continue;
    const auto members = reduction_.members(cone);
    for (std::size_t k = 0; k < members.size(); ++k) multipliers.line[members[k]] = z[row + k];
    if (cone.cone->kind() == ConeKind::RotatedSecondOrder) {
      multipliers.line[members[0]] = kRotation * (z[row] + z[row + 1]) * *balance;
      multipliers.line[members[1]] = kRotation * (z[row] - z[row + 1]) / *balance++;
    }
    row += cone.cone->size();
  }
}

void ReducedProgram::store_start(std::span<const double> x, const Multipliers& multipliers,
                                 std::vector<float>& start) const {
  start.resize(start_size());
  auto next = std::copy(x.begin(), x.end(), start.begin());
  next = std::copy(multipliers.reduced_cost.begin(), multipliers.reduced_cost.end(), next);
  std::copy_n(multipliers.line.begin(), lines_.given_count(), next);
}

void ReducedProgram::restrict_start(std::span<const float> start, ConicSolution& pair) {
  const std::size_t n = problem_.column_count();
  std::vector<double>& x = buffer_;
  x.assign(start.data(), start.data() + n);
  const auto reduced_cost = start.subspan(n, n);
  const auto multipliers = start.subspan(2 * n);
  pair.x.clear();
  pair.s.clear();
  pair.z.clear();
  for (std::size_t j = 0; j < x.size(); ++j) {
    if (index_[j] >= 0) pair.x.push_back(x[j]);
  }
  for (const auto& [index, sign, is_bound] : origins_) {
    const int row = static_cast<int>(pair.s.size());
    const auto values = is_bound ? reduced_cost : multipliers;
    const double z = index < std::ssize(values) ? sign * double{values[index]} : 0;
    const double s = program_.rhs[row] - dot(program_.rows[row], pair.x);
    pair.s.push_back(row < program_.zero_end ? 0 : std::max(s, 0.0));
    pair.z.push_back(row < program_.zero_end ? z : std::max(z, 0.0));
  }
  auto balance = balances_.begin();
  for (const auto& cone : reduction_.cones()) {
    if (cone.cone == nullptr) continue;
    const std::size_t first = pair.s.size();
    for (const int line : reduction_.members(cone)) {
      pair.s.push_back(lines_.constant(line) + dot(lines_.entries(line), x));
      pair.z.push_back(multipliers[line]);
    }
    if (cone.cone->kind() != ConeKind::RotatedSecondOrder) continue;
    const auto rotate = [](double* v, double scale) {
      const double r = kRotation * v[0] * scale;
      const double s = kRotation * v[1] / scale;
      v[0] = r + s;
      v[1] = r - s;
    };
    rotate(&pair.s[first], *balance);
    rotate(&pair.z[first], 1 / *balance++);
  }
}

void ReducedProgram::project(Multipliers& multipliers) {
  for (const auto& cone : reduction_.cones()) {
    if (cone.cone == nullptr) continue;
    const auto members = reduction_.members(cone);
    buffer_.clear();
    for (const int line : members) buffer_.push_back(multipliers.line[line]);
    if (cone.cone->kind() == ConeKind::Psd && is_positive_definite(buffer_)) continue;
    cone.cone->project_dual(buffer_);
    for (std::size_t k = 0; k < members.size(); ++k) multipliers.line[members[k]] = buffer_[k];
  }
}

}  // namespace loxia::conic
