#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "linalg/buckets.hpp"
#include "linalg/sparse_ldl.hpp"
#include "linalg/symbolic_analysis.hpp"

namespace loxia::conic {

/// Spares the nodes of a tree the analysis of their sparse factors. Related matrices share one
/// structure that has room for all of them, and each is factored in the part that it needs.
///
/// Keys identify a pattern's indices across patterns: they are small, not negative and distinct.
class StructureMemory {
 public:
  /// The next analysis makes room for this pattern too.
  void add(const SymmetricPattern& pattern, std::span<const int> keys);
  bool has(int key) const { return index(key) >= 0; }
  /// Forgets all patterns, but not whether an analysis has lately paid.
  void clear();

  /// Readies `ldl` for the pattern. False if a factorization that takes `dense_work` and needs no
  /// structure is the better choice.
  bool prepare(const SymmetricPattern& pattern, std::span<const int> keys, double dense_work,
               SparseLdl& ldl);
  std::int64_t analyses() const { return analyses_; }

 private:
  int index(int key) const { return key < std::ssize(indices_) ? indices_[key] : -1; }
  bool embed(const SymmetricPattern& pattern, std::span<const int> keys, SparseLdl& ldl);

  SymmetricPattern union_;    ///< Of the patterns that were added.
  std::vector<int> indices_;  ///< In that, by key; -1 where it has none.
  Supernodes structure_;      ///< Of the union, as it was at the last analysis.
  double dense_spent_ = 0;    ///< On matrices that did not fit, since then.
  std::int64_t analyses_ = 0;

  SymbolicAnalysis analysis_;
  Buckets<int> rows_;
  std::vector<int> columns_;
};

}  // namespace loxia::conic
