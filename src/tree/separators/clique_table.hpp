#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "model/problem.hpp"

namespace loxia {

/// A binary column x, or its complement 1 - x.
struct Literal {
  int code = 0;

  static Literal of(int column, bool positive) { return {2 * column + (positive ? 1 : 0)}; }
  int column() const { return code / 2; }
  bool positive() const { return code % 2 == 1; }
  Literal complement() const { return {code ^ 1}; }
  /// Its value when the column has this one.
  double at(double column_value) const { return positive() ? column_value : 1 - column_value; }
};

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
