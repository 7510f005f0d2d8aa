#pragma once

#include <vector>

#include "model/literal.hpp"
#include "presolve/workspace.hpp"

namespace loxia::reduction {

/// One where the literal holds, zero where it does not.
inline Form indicator(Literal literal) {
  return literal.positive() ? column_form(literal.column()) : Form{{{literal.column(), -1}}, 1};
}

/// The literals of a row whose upper side (sense 1) or lower side (sense -1) says that at most one
/// of them holds. Empty for any other row.
inline std::vector<Literal> clique_literals(const Workspace& workspace, const Line& row,
                                            int sense) {
  std::vector<Literal> literals;
  double limit = sense * end_towards(row.sides, sense);
  for (const Cell& cell : row.cells) {
    if (std::abs(cell.value) != 1 || !workspace.column(cell.index).is_binary()) return {};
    literals.push_back(Literal::of(cell.index, sense * cell.value > 0));
    limit += 1 - literals.back().value();
  }
  if (limit != 1) return {};
  return literals;
}

}  // namespace loxia::reduction
