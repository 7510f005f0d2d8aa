#pragma once

#include <span>
#include <vector>

#include "linalg/buckets.hpp"
#include "linalg/ldl.hpp"
#include "linalg/supernodes.hpp"

namespace loxia {

/// Works out the fill of a sparse factor. It keeps its work space from one run to the next.
class SymbolicAnalysis {
 public:
  /// `order` lists the indices in the order of their elimination, which is kept up to a reordering
  /// with the same fill.
  void run(const SymmetricPattern& pattern, std::span<const int> order, Supernodes& structure);

 private:
  void sort_by_row(const SymmetricPattern& pattern, std::vector<int>& rank);
  void build_tree();
  void postorder(std::span<const int> rank);
  void count_columns();
  void group_columns(Supernodes& structure) const;
  void fill_rows(Supernodes& structure);

  std::vector<int> order_;
  Buckets<int> links_;       ///< The columns of the lower triangle, by rows.
  std::vector<int> parent_;  ///< In the elimination tree; -1 at a root.
  std::vector<int> below_;   ///< Entries of each column under the diagonal.
  std::vector<int> mark_;
  std::vector<int> scratch_;
};

}  // namespace loxia
