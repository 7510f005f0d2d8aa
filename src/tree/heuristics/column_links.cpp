#include "tree/heuristics/column_links.hpp"

#include <functional>
#include <queue>
#include <utility>

namespace loxia {

ColumnLinks::ColumnLinks(const Problem& problem)
    : column_count_(problem.column_count()),
      constraint_count_(problem.rows.size() +
                        static_cast<int>(problem.cones.size() + problem.conditions.size())) {
  const auto for_each_link = [&](auto visit) {
    int constraint = 0;
    for (; constraint < problem.rows.size(); ++constraint) {
      for (const Entry& e : problem.rows[constraint]) visit(constraint, e.index);
    }
    for (const ConeBlock& block : problem.cones) {
      for (int k = block.first; k < block.first + block.size(); ++k) {
        for (const Entry& e : problem.members[k]) visit(constraint, e.index);
      }
      ++constraint;
    }
    for (const Condition& condition : problem.conditions) {
      visit(constraint, condition.trigger.column);
      visit(constraint++, condition.column);
    }
  };
  columns_.assign(constraint_count_, for_each_link);
  constraints_.assign(column_count_, [&](auto put) {
    for_each_link([&](int constraint, int column) { put(column, constraint); });
  });
}

// Dijkstra's method, on lengths that are drawn anew each time.
std::vector<int> ColumnLinks::spread_from(std::span<const int> seeds, Random& random,
                                          WorkBudget& budget) const {
  using Crossing = std::pair<double, int>;
  std::priority_queue<Crossing, std::vector<Crossing>, std::greater<>> crossings;
  std::vector<char> is_reached(column_count_);
  std::vector<char> is_entered(constraint_count_);
  std::vector<int> order;
  const auto reach = [&](int column, double distance) {
    if (std::exchange(is_reached[column], 1) != 0) return;
    order.push_back(column);
    for (const int constraint : constraints_[column]) {
      if (std::exchange(is_entered[constraint], 1) != 0) continue;
      const auto length = static_cast<double>(columns_[constraint].size());
      crossings.emplace(distance + random.uniform(0, length), constraint);
    }
  };
  for (const int seed : seeds) {
    reach(seed, 0);
    while (!crossings.empty()) {
      const auto [distance, constraint] = crossings.top();
      crossings.pop();
      for (const int column : columns_[constraint]) reach(column, distance);
    }
  }
  budget.charge(6 * std::ssize(columns_.items()) + 80 * std::int64_t{constraint_count_});
  return order;
}

}  // namespace loxia
