#include "oa/formulation.hpp"

#include <cmath>

namespace loxia {
namespace {

// Shorter tails gain nothing from the extended formulation.
constexpr int kShortestExtendedTail = 3;
constexpr int kLongestInlineMember = 3;

// The ray that touches a piece 2 r p >= t^2 where t / r = slope, with this weight on p.
void add_piece_ray(const ConeBlock& piece, double slope, double weight, SparseRows& rays) {
  rays.push(piece.first, weight * slope * slope / 2);
  rays.push(piece.first + 1, weight);
  rays.push(piece.first + 2, -weight * slope);
  rays.end_row();
}

void add_shifted_ray(SparseView ray, int shift, SparseRows& rays) {
  for (const Entry& e : ray) rays.push(shift + e.index, e.value);
  rays.end_row();
}

}  // namespace

Formulation::Formulation(const Problem& problem, bool extend, std::span<const char> keep_whole)
    : original_(problem), lifted_(problem) {
  lifted_.members.clear();
  lifted_.member_constant.clear();
  lifted_.cones.clear();
  for (const ConeBlock& block : problem.cones) {
    const bool kept = !extend || (!keep_whole.empty() && keep_whole[shapes_.size()]);
    Shape& shape = shapes_.emplace_back(Shape{static_cast<int>(lifted_.cones.size())});
    const int heads = block.cone->norm_heads();
    if (kept || heads == 0 || block.size() - heads < kShortestExtendedTail) {
      copy_cone(block);
    } else {
      shape.heads = heads;
      extend_cone(block, shape);
    }
  }
}

void Formulation::copy_cone(const ConeBlock& block) {
  lifted_.add_cone(block.cone);
  for (int k = block.first; k < block.first + block.size(); ++k) {
    lifted_.add_member(original_.members[k], original_.member_constant[k]);
  }
}

double Formulation::short_member(int member, double scale, std::vector<Entry>& entries) {
  const SparseView given = original_.members[member];
  const double constant = original_.member_constant[member];
  entries.assign(given.begin(), given.end());
  for (Entry& e : entries) e.value *= scale;
  if (given.size() <= kLongestInlineMember) return scale * constant;
  const int column = lifted_.add_column(-kInfinity, kInfinity);
  aliases_.push_back({column, member});
  entries.assign(given.begin(), given.end());
  entries.push_back({column, -1});
  lifted_.add_row(entries, -constant, -constant);
  entries = {{column, scale}};
  return 0;
}

void Formulation::extend_cone(const ConeBlock& block, Shape& shape) {
  // The pieces share the head that moves least: a constant, or else a bounded one.
  const auto width = [&](int k) {
    const Interval range =
        activity_range(original_.members[block.first + k], 0, original_.lower, original_.upper);
    return range.upper - range.lower;
  };
  shape.shared = shape.heads == 2 && width(1) < width(0) ? 1 : 0;
  const int n = block.size() - shape.heads;

  std::vector<Entry> shared;
  const double shared_constant = short_member(block.first + shape.shared, 1, shared);
  // s - sum p_i / n >= 0.
  std::vector<Entry> budget = shared;
  double budget_constant = shared_constant / 2;
  for (Entry& e : budget) e.value /= 2;
  if (shape.heads == 2) {
    const int other = block.first + 1 - shape.shared;
    budget.assign(original_.members[other].begin(), original_.members[other].end());
    budget_constant = original_.member_constant[other];
  }

  const ConePtr piece = rotated_cone(3);
  std::vector<Entry> tail;
  for (int i = 0; i < n; ++i) {
    const double tail_constant = short_member(block.first + shape.heads + i, std::sqrt(n), tail);
    const Entry share[] = {{lifted_.add_column(0, kInfinity), 1}};
    budget.push_back({share[0].index, -1.0 / n});
    lifted_.add_cone(piece);
    lifted_.add_member(shared, shared_constant);
    lifted_.add_member(share);
    lifted_.add_member(tail, tail_constant);
  }
  lifted_.add_row(budget, -budget_constant, kInfinity);
}

std::span<const ConeBlock> Formulation::pieces(int cone) const {
  const Shape& shape = shapes_[cone];
  const int count = shape.heads > 0 ? original_.cones[cone].size() - shape.heads : 1;
  return std::span(lifted_.cones).subspan(shape.first_piece, count);
}

// With v the weight on s, the ray (|w|^2 / 2v, v, w) is the sum over i of
// (w_i^2 / 2v) r + (v / n) p_i + w_i t_i, plus v times the budget row.
void Formulation::lift_ray(int cone, SparseView ray, SparseRows& rays) const {
  const Shape& shape = shapes_[cone];
  const std::span<const ConeBlock> parts = pieces(cone);
  if (shape.heads == 0) return add_shifted_ray(ray, parts[0].first, rays);
  const auto n = static_cast<double>(parts.size());
  const int budget_head = shape.heads == 2 ? 1 - shape.shared : 0;
  double v = 0;
  for (const Entry& e : ray) {
    if (e.index == budget_head) v = e.value;
  }
  if (v == 0) {
    rays.push(parts[0].first, 1);
    rays.end_row();
    return;
  }
  for (const Entry& e : ray) {
    if (e.index < shape.heads) continue;
    add_piece_ray(parts[e.index - shape.heads], -e.value * std::sqrt(n) / v, v / n, rays);
  }
}

// For r >= |t|, the tangents of the pieces at slopes +-1 give the diamond sqrt(n) r >= sum |t_i|,
// and those at +-sqrt(n) give the box r >= |t_i|. The ray p_i >= 0 is a bound already.
void Formulation::initial_rays(int cone, SparseRows& rays) const {
  const std::span<const ConeBlock> parts = pieces(cone);
  if (!is_extended(cone)) {
    SparseRows own;
    parts[0].cone->initial_rays(own);
    for (int k = 0; k < own.size(); ++k) add_shifted_ray(own[k], parts[0].first, rays);
    return;
  }
  rays.push(parts[0].first, 1);
  rays.end_row();
  const double box = std::sqrt(static_cast<double>(parts.size()));
  for (const ConeBlock& piece : parts) {
    for (const double slope : {1.0, -1.0, box, -box}) add_piece_ray(piece, slope, 1, rays);
  }
}

std::vector<double> Formulation::lift_point(std::span<const double> x) const {
  std::vector<double> point(x.begin(), x.begin() + original_.column_count());
  point.resize(lifted_.column_count());
  for (const Alias& alias : aliases_) {
    point[alias.column] =
        dot(original_.members[alias.member], x) + original_.member_constant[alias.member];
  }
  std::vector<double> y;
  for (int cone = 0; cone < shapes_.size(); ++cone) {
    if (!is_extended(cone)) continue;
    for (const ConeBlock& piece : pieces(cone)) {
      lifted_.member_values(piece, point, y);
      point[lifted_.members[piece.first + 1][0].index] = y[0] > 0 ? y[2] * y[2] / (2 * y[0]) : 0;
    }
  }
  return point;
}

}  // namespace loxia
