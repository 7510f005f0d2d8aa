#include "tree/structure/component_model.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "cones/triangle.hpp"
#include "presolve/form.hpp"
#include "presolve/numerics.hpp"
#include "presolve/proportional.hpp"

namespace loxia {
namespace {

/// A PSD block whose members each have a column of their own. Presolve may have used the trace to
/// write one diagonal entry in the others.
struct MatrixVariable {
  const Problem& problem;
  int first = 0;
  int order = 0;
  std::vector<int> diagonal_of;  ///< For each column, or -1.
  int dependent = -1;

  SparseView entries(int i, int j) const { return problem.members[first + triangle_index(i, j)]; }
  double constant(int i, int j) const {
    return problem.member_constant[first + triangle_index(i, j)];
  }
  bool is_diagonal(const Entry& e) const { return diagonal_of[e.index] >= 0; }
};

/// The sum of weights[i] X_ii lies in the range.
struct TraceLimit {
  std::vector<double> weights;
  Interval range;
};

// Nothing unless the block's columns are the only ones with a cost.
std::optional<MatrixVariable> read_matrix(const Problem& problem, const ConeBlock& block) {
  const auto is_costly = [](double cost) { return cost != 0; };
  MatrixVariable matrix{problem, block.first, triangle_order(block.size()),
                        std::vector(problem.column_count(), -1)};
  std::vector<char> held(problem.column_count());
  auto costly = std::ranges::count_if(problem.cost, is_costly);
  for (int i = 0; i < matrix.order; ++i) {
    for (int j = 0; j <= i; ++j) {
      const SparseView entries = matrix.entries(i, j);
      if (entries.size() != 1) {
        if (i != j || std::exchange(matrix.dependent, i) >= 0) return std::nullopt;
        continue;
      }
      const int column = entries[0].index;
      if (std::exchange(held[column], 1)) return std::nullopt;
      if (i == j) matrix.diagonal_of[column] = i;
      if (is_costly(problem.cost[column])) --costly;
    }
  }
  return costly == 0 ? std::optional(std::move(matrix)) : std::nullopt;
}

Interval divided_sides(const Problem& problem, int row, double divisor) {
  return reduction::divided({problem.row_lower[row], problem.row_upper[row]}, divisor);
}

// Reads a limit on a weighted trace from the statement that sign * entries'x lies in `range`. If
// presolve has written one diagonal entry in the others, that entry is part of the sum too, with a
// weight of one.
std::optional<TraceLimit> read_trace(const MatrixVariable& matrix, SparseView entries, double sign,
                                     Interval range) {
  if (std::ssize(entries) != matrix.order - int{matrix.dependent >= 0}) return std::nullopt;
  TraceLimit trace{std::vector<double>(matrix.order, 1), range};
  for (const auto [column, value] : entries) {
    const int i = matrix.diagonal_of[column];
    if (i < 0) return std::nullopt;
    const double weight = trace.weights[i] = sign * value / matrix.entries(i, i)[0].value;
    if (!std::isnormal(weight) || weight < 0) return std::nullopt;
    trace.range = reduction::shifted(trace.range, weight * matrix.constant(i, i));
  }
  return trace.range.upper < kInfinity ? std::optional(std::move(trace)) : std::nullopt;
}

std::optional<TraceLimit> find_trace(const MatrixVariable& matrix) {
  if (const int i = matrix.dependent; i >= 0)
    return read_trace(matrix, matrix.entries(i, i), -1,
                      {matrix.constant(i, i), matrix.constant(i, i)});
  const Problem& problem = matrix.problem;
  for (int row = 0; row < problem.rows.size(); ++row) {
    for (const double sign : {1, -1}) {
      auto trace = read_trace(matrix, problem.rows[row], sign, divided_sides(problem, row, sign));
      if (trace) return trace;
    }
  }
  return std::nullopt;
}

// For each column, a diagonal entry that a row keeps at zero while the column is; or -1.
std::vector<int> switched_entries(const MatrixVariable& matrix) {
  const Problem& problem = matrix.problem;
  std::vector<int> switched(problem.column_count(), -1);
  std::vector<Entry> on_diagonal;
  for (int row = 0; row < problem.rows.size(); ++row) {
    on_diagonal.clear();
    int other = -1;
    for (const Entry& e : problem.rows[row]) {
      if (matrix.is_diagonal(e)) {
        on_diagonal.push_back(e);
      } else {
        other = e.index;
      }
    }
    if (on_diagonal.empty() || on_diagonal.size() + 1 != problem.rows[row].size()) continue;
    const int i =
        on_diagonal.size() == 1 ? matrix.diagonal_of[on_diagonal[0].index] : matrix.dependent;
    const double weight = i < 0 ? 0 : reduction::proportion(matrix.entries(i, i), on_diagonal);
    if (weight == 0) continue;
    const double most = divided_sides(problem, row, weight).upper;
    if (reduction::add_constants(most, matrix.constant(i, i)) <= 0) switched[other] = i;
  }
  return switched;
}

// Whether the row limits a count of binaries that holds a switch for each diagonal entry.
bool read_support(const Problem& problem, std::span<const int> switched, int row,
                  ComponentModel& model) {
  const SparseView entries = problem.rows[row];
  if (std::ssize(entries) < model.order) return false;
  const double unit = entries[0].value;
  model.switches.assign(model.order, -1);
  for (const auto [j, value] : entries) {
    if (!problem.integer[j] || problem.lower[j] != 0 || value != unit) return false;
    if (switched[j] >= 0) model.switches[switched[j]] = j;
  }
  const double most = std::floor(divided_sides(problem, row, unit).upper + tolerance::kIntegrality);
  if (most < 1 || most >= model.order || std::ranges::count(model.switches, -1) > 0) return false;
  model.most = static_cast<int>(most);
  return true;
}

// The model's matrix is the block's, scaled to weights of one in the trace.
void read_costs(const MatrixVariable& matrix, std::span<const double> weights,
                ComponentModel& model) {
  const int n = matrix.order;
  model.costs.assign(static_cast<std::size_t>(n) * n, 0);
  model.constant = matrix.problem.cost_constant;
  for (int i = 0; i < n; ++i) {
    for (int j = 0; j < i + int{i != matrix.dependent}; ++j) {
      const auto [column, value] = matrix.entries(i, j)[0];
      const double cost = matrix.problem.cost[column] / value;
      model.constant -= cost * matrix.constant(i, j);
      model.costs[i * n + j] = model.costs[j * n + i] =
          cost / std::sqrt(weights[i]) / std::sqrt(weights[j]) / triangle_scale(i, j);
    }
  }
}

std::optional<ComponentModel> read_component(const MatrixVariable& matrix) {
  const std::optional<TraceLimit> trace = find_trace(matrix);
  if (!trace) return std::nullopt;
  ComponentModel model{.order = matrix.order, .trace = trace->range};
  read_costs(matrix, trace->weights, model);
  if (!std::ranges::all_of(model.costs, [](double cost) { return std::isfinite(cost); }))
    return std::nullopt;
  const std::vector<int> switched = switched_entries(matrix);
  for (int row = 0; row < matrix.problem.rows.size(); ++row) {
    if (read_support(matrix.problem, switched, row, model)) return model;
  }
  return std::nullopt;
}

}  // namespace

// Costs lie in one block only, so that is the one to try.
std::optional<ComponentModel> ComponentModel::find(const Problem& problem) {
  const auto is_costly = [&](const Entry& e) { return problem.cost[e.index] != 0; };
  for (const ConeBlock& block : problem.cones) {
    for (int k = 0; block.cone->kind() == ConeKind::Psd && k < block.size(); ++k) {
      if (std::ranges::none_of(problem.members[block.first + k], is_costly)) continue;
      const std::optional<MatrixVariable> matrix = read_matrix(problem, block);
      return matrix ? read_component(*matrix) : std::nullopt;
    }
  }
  return std::nullopt;
}

}  // namespace loxia
