#pragma once

#include <cstdint>
#include <vector>

#include "simplex/buffers.hpp"
#include "simplex/marked_vector.hpp"
#include "simplex/tuning.hpp"

namespace loxia::simplex {

/// Adds multiples of a triangular factor's lists to a vector. A long list whose entries lie close
/// together, as those of dense rows do, is copied on first use into short dense blocks, which
/// vector instructions can add.
class BlockCache {
 public:
  /// vector += scale * entries, where `entries` is list number `list`. Returns the work.
  std::int64_t add(int list, SparseView entries, double scale, MarkedVector& vector) {
    if (entries.size() >= kLongList && vector.all_marked()) {
      return add_long(list, entries, scale, vector);
    }
    vector.add(entries, scale);
    return list_work(entries);
  }

  /// To be called when the lists from this one on change.
  void forget_from(int list);

 private:
  static constexpr int kUnseen = -1;

  /// A range of blocks; empty for a list that is better left sparse.
  struct Copy {
    int first = kUnseen;
    int count = 0;
  };

  std::int64_t add_long(int list, SparseView entries, double scale, MarkedVector& vector);
  Copy make_copy(SparseView entries, int size);

  std::vector<Copy> copies_;
  std::vector<int> starts_;  // The index at which each block starts.
  std::vector<double> values_;
  std::vector<int> block_at_;  // kUnseen between calls.
};

}  // namespace loxia::simplex
