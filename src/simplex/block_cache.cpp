#include "simplex/block_cache.hpp"

#include <algorithm>

#include "linalg/simd.hpp"

namespace loxia::simplex {
namespace {

constexpr int kBlockSize = 2 * kPackSize;

LOXIA_VECTORIZED void add_blocks(const int* starts, const double* values, int count, double scale,
                                 double* y) {
  for (int k = 0; k < count; ++k, values += kBlockSize) {
    double* const block = y + starts[k];
    pack_at(block).lanes += scale * pack_at(values).lanes;
    pack_at(block + kPackSize).lanes += scale * pack_at(values + kPackSize).lanes;
  }
}

}  // namespace

void BlockCache::forget_from(int list) {
  if (list < copies_.size()) copies_.resize(list);
  int used = 0;
  for (const Copy& copy : copies_) used = std::max(used, copy.first + copy.count);
  starts_.resize(used);
  values_.resize(starts_.size() * kBlockSize);
}

BlockCache::Copy BlockCache::make_copy(SparseView entries, int size) {
  block_at_.resize(size / kBlockSize + 1, kUnseen);
  const int first = static_cast<int>(starts_.size());
  for (const Entry& e : entries) {
    int& block = block_at_[e.index / kBlockSize];
    if (block != kUnseen) continue;
    block = static_cast<int>(starts_.size());
    starts_.push_back(e.index / kBlockSize * kBlockSize);
  }
  const int count = static_cast<int>(starts_.size()) - first;
  const bool pays = kLeastEntriesPerBlock * count <= static_cast<double>(entries.size());
  if (pays) {
    values_.resize(starts_.size() * kBlockSize);
    for (const Entry& e : entries) {
      values_[block_at_[e.index / kBlockSize] * kBlockSize + e.index % kBlockSize] = e.value;
    }
  }
  for (int k = first; k < first + count; ++k) block_at_[starts_[k] / kBlockSize] = kUnseen;
  if (pays) return {first, count};
  starts_.resize(first);
  return {0, 0};
}

std::int64_t BlockCache::add_long(int list, SparseView entries, double scale,
                                  MarkedVector& vector) {
  std::int64_t work = 0;
  if (list >= copies_.size()) copies_.resize(list + 1);
  Copy& copy = copies_[list];
  if (copy.first == kUnseen) {
    copy = make_copy(entries, vector.size());
    work += 3 * list_work(entries);
  }
  if (copy.count == 0) {
    vector.add(entries, scale);
    return work + list_work(entries);
  }
  add_blocks(&starts_[copy.first], &values_[copy.first * kBlockSize], copy.count, scale,
             vector.unmarked_data());
  return work + kVisitWork + 2 * kEntryWork * copy.count;
}

}  // namespace loxia::simplex
