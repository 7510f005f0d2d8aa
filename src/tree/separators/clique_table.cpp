#include "tree/separators/clique_table.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

namespace loxia {
namespace {

// Two weights conflict if they pass the capacity by this much, relative to the row's size.
constexpr double kConflictMargin = 1e-6;
// Besides its largest clique, a row gives at most this many.
constexpr int kMostSideCliques = 20;

}  // namespace

void CliqueTable::add(std::span<const Literal> clique) {
  const int index = size();
  literals_.insert(literals_.end(), clique.begin(), clique.end());
  start_.push_back(static_cast<int>(literals_.size()));
  for (const Literal literal : clique) {
    std::vector<int>& cliques = cliques_of_[literal.code];
    cliques.push_back(index);
    if (clique.size() > (*this)[cliques.front()].size()) std::swap(cliques.front(), cliques.back());
  }
}

// The heaviest literals conflict pairwise, and each lighter one with the first few of those.
void CliqueTable::add_knapsack(std::vector<Entry>& weights, double capacity) {
  std::ranges::stable_sort(weights, std::greater(), &Entry::value);
  std::vector<Literal> clique{{weights[0].index}};
  std::size_t next = 1;
  for (; next < weights.size() && weights[next - 1].value + weights[next].value > capacity; ++next)
    clique.push_back({weights[next].index});
  if (clique.size() < 2) return;
  add(clique);
  for (int added = 0; next < weights.size() && added < kMostSideCliques; ++next, ++added) {
    while (!clique.empty() && weights[clique.size() - 1].value + weights[next].value <= capacity)
      clique.pop_back();
    if (clique.empty()) return;
    clique.push_back({weights[next].index});
    add(clique);
    clique.pop_back();
  }
}

std::int64_t CliqueTable::add_rows(const Problem& problem, std::span<const double> lower,
                                   std::span<const double> upper) {
  std::vector<Entry> weights;
  for (int i = 0; i < problem.rows.size(); ++i) {
    for (const double sign : {1.0, -1.0}) {
      double capacity = sign > 0 ? problem.row_upper[i] : -problem.row_lower[i];
      if (capacity == kInfinity) continue;
      double magnitude = 1 + std::abs(capacity);
      weights.clear();
      for (const auto [j, value] : problem.rows[i]) {
        const double a = sign * value;
        const double least = a * (a > 0 ? lower[j] : upper[j]);
        capacity -= least;
        magnitude += std::abs(least);
        if (problem.integer[j] && lower[j] == 0 && upper[j] == 1)
          weights.push_back({Literal::of(j, a > 0).code, std::abs(a)});
      }
      if (weights.size() > 1 && std::isfinite(capacity))
        add_knapsack(weights, capacity + kConflictMargin * magnitude);
    }
  }
  return 10 * static_cast<std::int64_t>(problem.rows.nonzeros()) + 30 * std::ssize(literals_);
}

}  // namespace loxia
