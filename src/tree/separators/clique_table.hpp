#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "model/literal.hpp"
#include "model/problem.hpp"

namespace loxia {

/// Sets of literals of which at most one is true.
class CliqueTable {
 public:
  explicit CliqueTable(int columns) : cliques_of_(2 * static_cast<std::size_t>(columns)) {}

  /// Adds the cliques that single rows imply within these bounds. Returns the work.
  std::int64_t add_rows(const Problem& problem, std::span<const double> lower,
                        std::span<const double> upper);
  void add(std::span<const Literal> clique);

  int size() const { return static_cast<int>(start_.size()) - 1; }
  std::span<const Literal> operator[](int clique) const {
    return {literals_.data() + start_[clique], literals_.data() + start_[clique + 1]};
  }
  /// The cliques that hold a literal, a largest one first.
  std::span<const int> cliques_of(Literal literal) const { return cliques_of_[literal.code]; }

 private:
  void add_knapsack(std::vector<Entry>& weights, double capacity);

  std::vector<int> start_{0};
  std::vector<Literal> literals_;
  std::vector<std::vector<int>> cliques_of_;
};

}  // namespace loxia
