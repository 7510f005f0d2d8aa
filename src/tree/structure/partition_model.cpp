#include "tree/structure/partition_model.hpp"

#include <algorithm>
#include <cmath>

#include "cones/triangle.hpp"

namespace loxia {
namespace {

// Files may hold few digits of 1 / 3.
constexpr double kCorrelationError = 1e-4;

bool is_full_correlation(double value) { return std::abs(value - 1) <= kCorrelationError; }

// Reads an off-diagonal member as a pair; `unit` is its value at a correlation of 1. `apart` is
// widened to include its correlation when the rows are in different parts, which all pairs must
// share.
std::optional<PartitionModel::Pair> read_pair(const Problem& problem, int member, double unit,
                                              Interval& apart) {
  const SparseView entries = problem.members[member];
  const double constant = problem.member_constant[member] / unit;
  const auto widen = [&](double value) {
    apart = {std::min(apart.lower, value), std::max(apart.upper, value)};
  };
  if (entries.empty()) {
    if (is_full_correlation(constant)) return PartitionModel::Pair{-1, 1, 0};
    widen(constant);
    return PartitionModel::Pair{-1, 0, 1};
  }
  const auto [column, value] = entries[0];
  const double lower = problem.lower[column];
  const double upper = problem.upper[column];
  if (entries.size() > 1 || !problem.integer[column] || upper - lower != 1 ||
      lower != std::floor(lower))
    return std::nullopt;
  const PartitionModel::Pair pair{column, value > 0 ? upper : lower, value > 0 ? lower : upper};
  if (!is_full_correlation(constant + value * pair.together / unit)) return std::nullopt;
  widen(constant + value * pair.apart / unit);
  return pair;
}

std::optional<PartitionModel> read_partition_block(const Problem& problem, const ConeBlock& block) {
  PartitionModel model{.order = triangle_order(block.size())};
  const auto diagonal = [&](int i) {
    const int member = block.first + triangle_index(i, i);
    return problem.members[member].empty() ? problem.member_constant[member] : 0;
  };
  Interval apart{kInfinity, -kInfinity};
  for (int i = 0; i < model.order; ++i) {
    if (!(diagonal(i) > 0)) return std::nullopt;
    for (int j = 0; j < i; ++j) {
      const auto pair = read_pair(problem, block.first + triangle_index(i, j),
                                  std::sqrt(2 * diagonal(i) * diagonal(j)), apart);
      if (!pair) return std::nullopt;
      model.pairs.push_back(*pair);
    }
    model.pairs.emplace_back();
  }
  const bool varies = std::ranges::any_of(model.pairs, [](auto pair) { return pair.column >= 0; });
  if (!varies || apart.upper >= 0 || apart.upper - apart.lower > kCorrelationError) {
    return std::nullopt;
  }
  const double most = 1 - (1 + kCorrelationError) / apart.upper;
  model.parts = static_cast<int>(std::min<double>(most, model.order));
  return model.parts > 1 ? std::optional(std::move(model)) : std::nullopt;
}

}  // namespace

std::optional<PartitionModel> PartitionModel::find(const Problem& problem) {
  for (const ConeBlock& block : problem.cones) {
    if (block.cone->kind() != ConeKind::Psd) continue;
    if (auto model = read_partition_block(problem, block)) return model;
  }
  return std::nullopt;
}

const PartitionModel::Pair& PartitionModel::pair(int i, int j) const {
  return pairs[triangle_index(i, j)];
}

double PartitionModel::closeness(int i, int j, std::span<const double> x) const {
  const auto [column, together, apart] = pair(i, j);
  return column < 0 ? together : (x[column] - apart) / (together - apart);
}

void PartitionModel::write(std::span<const int> part_of, std::span<double> x) const {
  for (int i = 0; i < order; ++i) {
    for (int j = 0; j < i; ++j) {
      const auto [column, together, apart] = pair(i, j);
      if (column >= 0) x[column] = part_of[i] == part_of[j] ? together : apart;
    }
  }
}

}  // namespace loxia
