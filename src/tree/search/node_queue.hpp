#pragma once

#include <cstdint>
#include <deque>
#include <vector>

#include "tree/propagation/cutoff.hpp"
#include "tree/search/node.hpp"

namespace loxia {

/// The open nodes, ordered both by bound and by estimate.
class NodeQueue {
 public:
  bool empty() const { return size_ == 0; }
  std::int64_t size() const { return size_; }

  void push(Node node);
  void clear() { *this = {}; }
  /// Among equal bounds the oldest comes first, so that no part of an infinite tree starves.
  Node pop_best_bound() { return pop(by_bound_); }
  Node pop_best_estimate() { return pop(by_estimate_); }
  /// Infinite if empty.
  double lowest_bound();

  /// Drops the nodes that the cutoff prunes.
  void prune(Cutoff& cutoff);
  /// Frees memory: of the nodes that hold an inheritance, the half with the worst estimates lose
  /// it.
  void shed_inheritances();

  template <class Visit>
  void for_each(Visit visit) const {
    for (const Slot& slot : slots_) {
      if (slot.serial != kFree) visit(slot.node);
    }
  }

 private:
  static constexpr std::uint32_t kFree = 0;

  struct Slot {
    Node node;
    std::uint32_t serial = kFree;
  };
  /// A node's entry in one heap. A node that is popped from one heap stays listed in the other;
  /// that key is then stale, which shows in its serial no longer matching the slot's.
  struct Key {
    double value = 0;
    std::uint32_t serial = 0;
    int slot = 0;

    bool operator<(const Key& other) const {
      return value != other.value ? value > other.value : serial > other.serial;
    }
  };
  /// A deque, as a vector may reserve twice the memory that it uses.
  using Heap = std::deque<Key>;

  Node pop(Heap& heap);
  Node release(int slot);
  void skip_stale(Heap& heap);
  void compact(Heap& heap);

  std::deque<Slot> slots_;
  std::vector<int> free_;
  Heap by_bound_;
  Heap by_estimate_;
  std::int64_t size_ = 0;
  std::uint32_t serial_ = kFree;
};

}  // namespace loxia
