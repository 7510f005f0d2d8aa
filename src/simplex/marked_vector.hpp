#pragma once

#include <bit>
#include <cstdint>
#include <utility>
#include <vector>

#include "linalg/sparse_rows.hpp"

namespace loxia::simplex {

/// A dense vector with one mark bit for each entry that may be nonzero. Walking the marks in order
/// makes a triangular solve hypersparse without a depth-first search.
class MarkedVector {
 public:
  /// Never shrinks.
  void grow(int size) {
    if (size <= values_.size()) return;
    marks_.resize(size / kBits + 1);
    values_.resize(marks_.size() * kBits);
  }

  /// Whatever is written through this must be marked.
  double& operator[](int index) { return values_[index]; }
  void mark(unsigned index) { marks_[index / kBits] |= std::uint64_t{1} << (index % kBits); }

  void add(int index, double value) {
    values_[index] += value;
    mark(index);
  }
  template <class Entries>
  void add(const Entries& entries, double scale) {
    for (const auto& e : entries) add(e.index, scale * e.value);
  }

  /// Calls visit(index, value&) on the marked entries from `first` up. It may add to later entries.
  template <class Visit>
  void ascend(int first, Visit visit) {
    std::uint64_t ahead = ~std::uint64_t{0} << (first % kBits);
    for (int word = first / kBits, end = words(); word < end; ++word, ahead = ~std::uint64_t{0}) {
      while (const std::uint64_t pending = marks_[word] & ahead) {
        const int bit = std::countr_zero(pending);
        ahead = ~std::uint64_t{1} << bit;
        visit(word * kBits + bit, values_[word * kBits + bit]);
      }
    }
  }

  /// Calls visit(index, value) on the marked entries from the last down, and leaves the vector
  /// zero. It may add to earlier entries.
  template <class Visit>
  void drain(Visit visit) {
    for (int word = words() - 1; word >= 0; --word) {
      while (const std::uint64_t pending = marks_[word]) {
        const int bit = kBits - 1 - std::countl_zero(pending);
        marks_[word] = pending ^ (std::uint64_t{1} << bit);
        visit(word * kBits + bit, std::exchange(values_[word * kBits + bit], 0));
      }
    }
  }

  int words() const { return static_cast<int>(marks_.size()); }

 private:
  static constexpr int kBits = 64;

  std::vector<double> values_;
  std::vector<std::uint64_t> marks_;
};

}  // namespace loxia::simplex
