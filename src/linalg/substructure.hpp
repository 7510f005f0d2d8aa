#pragma once

#include <span>
#include <vector>

#include "linalg/ldl.hpp"
#include "linalg/supernodes.hpp"

namespace loxia {

/// What is left of a factor's structure when rows and columns are struck out. That still has room
/// for all fill, so it serves a matrix on the remaining indices with no analysis.
class Substructure {
 public:
  /// Keeps the column `columns[i]` of `whole` for each index i of the pattern, and gives the place
  /// of each position among the panels' values. False, with nothing usable, if one has no place.
  bool assign(const Supernodes& whole, const SymmetricPattern& pattern,
              std::span<const int> columns, std::vector<int>& slots);
  const Supernodes& structure() const { return part_; }

 private:
  void keep_columns(const Supernodes& whole, std::span<const int> columns);
  void keep_nodes(const Supernodes& whole);
  void keep_updates(const Supernodes& whole, int begin, int end);

  Supernodes part_;
  // For each column and node of the whole, its number here, or -1.
  std::vector<int> column_image_;
  std::vector<int> node_image_;
  /// For each entry of the whole's `rows`, how many are kept before it in its node.
  std::vector<int> kept_before_;
  std::vector<int> column_values_;  ///< Where the values of each column start.
};

}  // namespace loxia
