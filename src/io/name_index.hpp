#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

namespace loxia::io {

/// Numbers names in the order of their arrival. The text of the names must outlive it.
///
/// An MPS file looks a name up for every entry, and on a large one the cache misses of
/// `std::unordered_map` take half the time. This table probes one flat array instead.
class NameIndex {
 public:
  /// The number of the name, and whether it is new.
  std::pair<int, bool> add(std::string_view name) {
    if (2 * names_.size() >= slots_.size()) grow();
    const std::uint32_t hash = hash_of(name);
    Slot& slot = slots_[position(name, hash)];
    if (slot.number != kVacant) return {slot.number, false};
    slot = {hash, static_cast<int>(names_.size())};
    names_.push_back(name);
    return {slot.number, true};
  }

  std::optional<int> find(std::string_view name) const {
    const int number = slots_[position(name, hash_of(name))].number;
    return number == kVacant ? std::nullopt : std::optional(number);
  }
  bool contains(std::string_view name) const { return find(name).has_value(); }
  bool empty() const { return names_.empty(); }

 private:
  static constexpr int kVacant = -1;

  struct Slot {
    std::uint32_t hash = 0;
    int number = kVacant;
  };

  static std::uint32_t hash_of(std::string_view name) {
    return static_cast<std::uint32_t>(std::hash<std::string_view>()(name));
  }

  // The slot that holds the name, or the vacant one where it belongs.
  std::size_t position(std::string_view name, std::uint32_t hash) const {
    const std::size_t mask = slots_.size() - 1;
    for (std::size_t at = hash & mask;; at = (at + 1) & mask) {
      const Slot& slot = slots_[at];
      if (slot.number == kVacant || (slot.hash == hash && names_[slot.number] == name)) return at;
    }
  }

  void grow() {
    const std::vector<Slot> old = std::exchange(slots_, std::vector<Slot>(2 * slots_.size()));
    for (const Slot& slot : old) {
      if (slot.number != kVacant) slots_[position(names_[slot.number], slot.hash)] = slot;
    }
  }

  std::vector<std::string_view> names_;
  std::vector<Slot> slots_ = std::vector<Slot>(2);  // A power of two, and never full.
};

}  // namespace loxia::io
