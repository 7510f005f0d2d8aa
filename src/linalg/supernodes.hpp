#pragma once

#include <vector>

namespace loxia {

/// The structure of a sparse factor, as runs of columns that share their rows. Rows and columns
/// are numbered in the order of elimination.
struct Supernodes {
  struct Node {
    int first = 0;  ///< Its first column.
    int width = 0;
    int height = 0;  ///< Its rows, which start with its own columns.
    int rows = 0;    ///< Where they start in `rows`.
    int values = 0;  ///< Where its height by width panel starts.
  };

  std::vector<int> columns;  ///< The column for each of the pattern's indices.
  std::vector<Node> nodes;
  std::vector<int> node_of;  ///< For each column.
  std::vector<int> rows;
  int value_count = 0;

  const int* rows_of(const Node& node) const { return rows.data() + node.rows; }
};

}  // namespace loxia
