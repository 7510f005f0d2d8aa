#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <optional>

#include "presolve/conic/psd_matrix.hpp"
#include "presolve/conic/rank_one_fit.hpp"
#include "presolve/elimination.hpp"
#include "presolve/proportional.hpp"
#include "presolve/reductions.hpp"

// Let M be a sum of terms g_k v_k v_k', where each g_k is affine and never negative. Then [M f; f'
// t] is PSD if and only if f = sum of q_k v_k for some q with t >= sum of q_k^2 / g_k. The PSD cone
// thus becomes equations and rotated cones. In a truss, the q_k are the forces in the bars.
namespace loxia::reduction {
namespace {

/// So many indices are tried as the corner t.
constexpr int kCornersTried = 3;
/// A constant part is factored only while its pivots keep this share of their diagonal entries.
constexpr double kLeastPivotShare = 1e-6;

/// M as the sum of weights[k] vectors[k] vectors[k]'. Each vector has a largest entry of one.
struct RankOneSum {
  SparseRows vectors;
  std::vector<Form> weights;
};

// Appends v if the entries are those of scale v v'.
std::optional<double> factor_rank_one(std::span<const MatrixEntry> entries, int order,
                                      SparseRows& vectors) {
  const std::optional<RankOneFit> fit = fit_rank_one(entries, order);
  const auto matches = [&](const MatrixEntry& e) {
    return std::abs((*fit)(e.i, e.j) - e.value) <= kWrittenAccuracy * std::abs(e.value);
  };
  if (!fit || triangle_size(static_cast<int>(fit->support.size())) != entries.size() ||
      !std::ranges::all_of(entries, matches)) {
    return std::nullopt;
  }
  for (const int i : fit->support) vectors.push(i, fit->v[i]);
  vectors.end_row();
  return fit->scale;
}

// Adds the terms of L D L' for a triangle. False unless it is plainly PSD: each row is zero, or has
// a clear pivot.
bool factor_constant(std::vector<double> triangle, RankOneSum& sum) {
  const int order = triangle_order(static_cast<int>(triangle.size()));
  const std::vector<double> given = triangle;
  std::vector<Entry> v;
  for (int k = 0; k < order; ++k) {
    const double pivot = triangle[triangle_index(k, k)];
    v.clear();
    for (int i = k; i < order; ++i) {
      if (triangle[triangle_index(i, k)] != 0) v.push_back({i, triangle[triangle_index(i, k)]});
    }
    if (v.empty()) continue;
    if (!(pivot > kLeastPivotShare * std::abs(given[triangle_index(k, k)]))) return false;
    double largest = 0;
    for (const Entry& a : v) {
      largest = std::max(largest, std::abs(a.value));
      for (const Entry* b = v.data(); b <= &a; ++b) {
        double& entry = triangle[triangle_index(a.index, b->index)];
        entry = add_coefficients(entry, -a.value * b->value / pivot);
      }
    }
    for (const Entry& e : v) sum.vectors.push(e.index, e.value / largest);
    sum.vectors.end_row();
    sum.weights.push_back(constant_form(largest * largest / pivot));
  }
  return true;
}

// Each column is measured from the bound at which its term is smallest; the rest is the constant.
std::optional<RankOneSum> as_rank_one_sum(const Workspace& workspace, std::span<const Form> matrix,
                                          int corner) {
  const int order = triangle_order(static_cast<int>(matrix.size()));
  std::vector<double> constant(matrix.size());
  for (int i = 0; i < order; ++i) {
    for (int j = 0; j <= i; ++j) {
      const int k = triangle_index(i, j);
      if (i != corner && j != corner) constant[k] = matrix[k].constant / triangle_scale(i, j);
    }
  }
  const auto member = [&](int i, int j) {
    return SparseView(matrix[triangle_index(i, j)].entries);
  };
  RankOneSum sum;
  for (const auto& [column, entries] : inner_matrices(order, corner, member)) {
    const std::optional<double> scale = factor_rank_one(entries, order, sum.vectors);
    if (!scale) return std::nullopt;
    const double bound = end_towards(workspace.column(column).bounds, -*scale);
    if (!(std::abs(bound) <= kLargestDerivedBound)) return std::nullopt;
    sum.weights.push_back(*scale * (column_form(column) - constant_form(bound)));
    for (const auto [i, j, value] : entries) {
      double& entry = constant[triangle_index(i, j)];
      entry = add_coefficients(entry, bound * value);
    }
  }
  return factor_constant(std::move(constant), sum) ? std::optional(std::move(sum)) : std::nullopt;
}

// Terms along one vector become one; the others are left with a weight of zero.
void merge_parallel_terms(RankOneSum& sum) {
  for (const auto& group : proportional_groups(sum.vectors, kWrittenAccuracy)) {
    Form& kept = sum.weights[group[0].vector];
    for (const auto [term, ratio] : std::span(group).subspan(1)) {
      kept = kept + ratio * ratio * std::exchange(sum.weights[term], {});
    }
  }
}

double largest_term(const Form& form) {
  double largest = std::abs(form.constant);
  for (const Entry& e : form.entries) largest = std::max(largest, std::abs(e.value));
  return largest;
}

// The weights are brought to the size of one, so q_k stands for its value over the root of that
// size. With the terms of constant weight in one cone, 2 w_k g_k >= q_k^2 and t >= 2 sum of w_k.
void add_forces(Workspace& workspace, std::span<const Form> matrix, int corner,
                const RankOneSum& sum) {
  std::vector<Form> balances(triangle_order(static_cast<int>(matrix.size())));
  Form room = matrix[triangle_index(corner, corner)];
  std::vector<Form> constant_terms{{}, constant_form(1)};
  const auto add_term = [&](std::vector<Form> members) {
    members[0] = column_form(workspace.add_column());
    room = room - 2 * members[0];
    workspace.add_cone(rotated_cone(static_cast<int>(members.size())), members);
  };
  for (int k = 0; k < sum.vectors.size(); ++k) {
    const double size = largest_term(sum.weights[k]);
    if (size == 0) continue;
    const int force = workspace.add_column();
    for (const Entry& e : sum.vectors[k]) {
      balances[e.index].entries.push_back({force, std::sqrt(size) * e.value});
    }
    if (sum.weights[k].is_constant()) {
      constant_terms.push_back(column_form(force));
    } else {
      add_term({{}, short_member(workspace, 1 / size * sum.weights[k]), column_form(force)});
    }
  }
  if (constant_terms.size() > 2) add_term(std::move(constant_terms));
  workspace.add_row(room, {0, kInfinity});
  for (int i = 0; i < balances.size(); ++i) {
    if (i == corner) continue;
    const Form load = 1 / std::numbers::sqrt2 * matrix[triangle_index(i, corner)];
    workspace.add_row(balances[i] - load, {0, 0});
  }
}

// The corner is in none of the terms, so its diagonal entry tends to have the fewest columns.
std::vector<int> likely_corners(const Workspace& workspace, int c) {
  const auto neighbours = psd_neighbours(workspace, c);
  std::vector<int> indices(neighbours.size());
  std::iota(indices.begin(), indices.end(), 0);
  std::ranges::stable_sort(indices, {}, [&](int i) {
    const Line& diagonal = workspace.line(workspace.block(c).first + triangle_index(i, i));
    return std::pair(diagonal.size(), -std::ssize(neighbours[i]));
  });
  indices.resize(std::min<std::size_t>(indices.size(), kCornersTried));
  return indices;
}

bool split_rank_one_sum(Workspace& workspace, int c) {
  const std::vector<Form> matrix = workspace.members(c);
  for (const int corner : likely_corners(workspace, c)) {
    std::optional<RankOneSum> sum = as_rank_one_sum(workspace, matrix, corner);
    if (!sum) continue;
    merge_parallel_terms(*sum);
    workspace.remove_cone(c);
    add_forces(workspace, matrix, corner, *sum);
    return true;
  }
  return false;
}

}  // namespace

int split_psd_rank_one_sums(Workspace& workspace, const Stop& stop) {
  int split = 0;
  for (const int c : workspace.cones()) {
    if (!is_psd(workspace, c) || psd_order(workspace, c) <= 2 || stop.reached()) continue;
    split += int{split_rank_one_sum(workspace, c)};
  }
  return split;
}

}  // namespace loxia::reduction
