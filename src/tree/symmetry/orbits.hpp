#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "support/work_budget.hpp"
#include "tree/symmetry/cells.hpp"

namespace loxia {

/// Finds the columns that symmetries of a problem map onto a given one. It may miss some, but each
/// symmetry that it relies on has been checked exactly.
///
/// To map one column to another, it singles each out in a partition of its own, and refines both.
/// While a pair of cells of one name differs and is not down to one vertex, it does the same with a
/// vertex from each. The cells that are down to one then give the permutation. It never takes a
/// choice back: on the graphs of models, the first is nearly always right.
class Orbits {
 public:
  Orbits(const Problem& problem, std::int64_t& work);

  /// From now on, a symmetry must also map these bounds onto themselves.
  void keep(std::span<const BoundChange> bounds);
  /// False if the column's orbit is sure to hold no other.
  bool may_move(int column) const { return !left_.is_alone(column); }
  /// The column comes first.
  std::vector<int> orbit_of(int column, const WorkBudget& budget);

 private:
  void apply_bounds(Cells& cells);
  bool find_symmetry(std::size_t start, const WorkBudget& budget);
  void list_moved(std::size_t start);
  int partner_of(int vertex);
  bool keeps_bounds() const;
  int leader_of(int column);

  std::int64_t& work_;
  ProblemGraph graph_;
  Cells left_;
  Cells right_;
  std::size_t root_splits_;
  std::vector<BoundChange> bounds_;  ///< Sorted.
  std::vector<int> moved_;           ///< The vertices that are in different cells of the two.
  std::vector<int> image_;
  std::vector<int> leaders_;  ///< A forest over the columns, whose trees lie within orbits.
};

}  // namespace loxia
