#pragma once

#include <vector>

#include "presolve/workspace.hpp"

namespace loxia::reduction {

/// A binary column at one of its values.
struct Literal {
  int column = 0;
  int value = 0;

  Literal negated() const { return {column, 1 - value}; }
  /// One where the literal holds, zero where it does not.
  Form indicator() const { return value == 1 ? column_form(column) : Form{{{column, -1}}, 1}; }
};

/// The literals of a row whose upper side (sense 1) or lower side (sense -1) says that at most one
/// of them holds. Empty for any other row.
inline std::vector<Literal> clique_literals(const Workspace& workspace, const Line& row,
                                            int sense) {
  std::vector<Literal> literals;
  double limit = sense * end_towards(row.sides, sense);
  for (const Cell& cell : row.cells) {
    if (std::abs(cell.value) != 1 || !workspace.column(cell.index).is_binary()) return {};
    literals.push_back({cell.index, int{sense * cell.value > 0}});
    limit += 1 - literals.back().value;
  }
  if (limit != 1) return {};
  return literals;
}

}  // namespace loxia::reduction
