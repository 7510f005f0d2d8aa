#pragma once

#include <algorithm>
#include <span>
#include <vector>

namespace loxia::simplex {

/// Many growable lists in one array. A list that outgrows its room moves to the end, which
/// invalidates the views of all lists.
template <class Item>
class ListArena {
 public:
  int size() const { return static_cast<int>(lists_.size()); }
  /// The items that fit in the room handed out so far.
  int footprint() const { return used_; }

  std::span<Item> operator[](int list) {
    return {items_.data() + lists_[list].start, static_cast<std::size_t>(lists_[list].size)};
  }
  std::span<const Item> operator[](int list) const {
    return {items_.data() + lists_[list].start, static_cast<std::size_t>(lists_[list].size)};
  }
  int length(int list) const { return lists_[list].size; }

  /// Starts over with this many empty lists, and keeps the memory.
  void reset(int lists) {
    lists_.assign(lists, {});
    used_ = 0;
  }
  /// The same, with room for `spare` more than each of these sizes.
  void reset(std::span<const int> sizes, int spare) {
    lists_.resize(sizes.size());
    int start = 0;
    for (std::size_t k = 0; k < sizes.size(); ++k) {
      lists_[k] = {start, 0, sizes[k] + spare};
      start += sizes[k] + spare;
    }
    used_ = start;
    if (used_ > items_.size()) items_.resize(2 * std::size_t{1} * used_);
  }
  void add_list() { lists_.emplace_back(); }
  /// The last list takes its number. Its room is lost until `compact`.
  void remove_list(int list) {
    lists_[list] = lists_.back();
    lists_.pop_back();
  }

  [[gnu::noinline]] void reserve(int list, int capacity) {
    List& l = lists_[list];
    if (capacity <= l.capacity) return;
    if (used_ + capacity > items_.size()) items_.resize(2 * (std::size_t{1} * used_ + capacity));
    if (l.size > 0) std::copy_n(items_.begin() + l.start, l.size, items_.begin() + used_);
    l.start = used_;
    l.capacity = capacity;
    used_ += capacity;
  }
  void push(int list, Item item) {
    List& l = lists_[list];
    if (l.size == l.capacity) reserve(list, 2 * l.size + kLeastRoom);
    items_[l.start + l.size++] = item;
  }
  void pop(int list) { --lists_[list].size; }
  /// Overwrites an item with the last of its list.
  void erase(int list, int position) {
    List& l = lists_[list];
    items_[l.start + position] = items_[l.start + --l.size];
  }
  void clear(int list) { lists_[list].size = 0; }

  /// Takes back all spare room.
  void compact() {
    spare_.resize(items_.size());
    used_ = 0;
    for (List& l : lists_) {
      std::copy_n(items_.begin() + l.start, l.size, spare_.begin() + used_);
      l = {used_, l.size, l.size};
      used_ += l.size;
    }
    items_.swap(spare_);
  }

 private:
  static constexpr int kLeastRoom = 4;

  struct List {
    int start = 0;
    int size = 0;
    int capacity = 0;
  };

  std::vector<List> lists_;
  std::vector<Item> items_;
  std::vector<Item> spare_;
  int used_ = 0;
};

}  // namespace loxia::simplex
