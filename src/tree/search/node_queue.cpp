#include "tree/search/node_queue.hpp"

#include <algorithm>

namespace loxia {

void NodeQueue::push(Node node) {
  if (free_.empty()) {
    free_.push_back(static_cast<int>(slots_.size()));
    slots_.emplace_back();
  }
  const int slot = free_.back();
  free_.pop_back();
  if (++serial_ == kFree) ++serial_;
  for (auto [heap, value] :
       {std::pair(&by_bound_, node.bound), std::pair(&by_estimate_, node.estimate)}) {
    if (std::ssize(*heap) > size_ + size_ / 4 + 64) compact(*heap);
    heap->push_back({value, serial_, slot});
    std::push_heap(heap->begin(), heap->end());
  }
  slots_[slot] = {std::move(node), serial_};
  ++size_;
}

Node NodeQueue::release(int slot) {
  slots_[slot].serial = kFree;
  free_.push_back(slot);
  --size_;
  return std::move(slots_[slot].node);
}

void NodeQueue::skip_stale(Heap& heap) {
  while (!heap.empty() && slots_[heap[0].slot].serial != heap[0].serial) {
    std::pop_heap(heap.begin(), heap.end());
    heap.pop_back();
  }
}

void NodeQueue::compact(Heap& heap) {
  std::erase_if(heap, [&](const Key& key) { return slots_[key.slot].serial != key.serial; });
  std::make_heap(heap.begin(), heap.end());
}

Node NodeQueue::pop(Heap& heap) {
  skip_stale(heap);
  return release(heap[0].slot);
}

double NodeQueue::lowest_bound() {
  skip_stale(by_bound_);
  return by_bound_.empty() ? kInfinity : by_bound_[0].value;
}

void NodeQueue::prune(Cutoff& cutoff) {
  for (int slot = 0; slot < slots_.size(); ++slot) {
    if (slots_[slot].serial != kFree && cutoff.prune(slots_[slot].node.bound)) release(slot);
  }
}

void NodeQueue::shed_inheritances() {
  std::vector<Node*> holders;
  for (Slot& slot : slots_) {
    if (slot.node.inheritance) holders.push_back(&slot.node);
  }
  std::ranges::stable_sort(holders, {}, &Node::estimate);
  for (std::size_t k = holders.size() / 2; k < holders.size(); ++k) holders[k]->inheritance.reset();
}

}  // namespace loxia
