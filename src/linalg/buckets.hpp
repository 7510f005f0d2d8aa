#pragma once

#include <numeric>
#include <span>
#include <utility>
#include <vector>

namespace loxia {

/// Items sorted into numbered buckets, in linear time. It keeps its memory.
template <class Item>
class Buckets {
 public:
  /// Runs `source(put)` twice, which must call `put(bucket, item)` for the same items each time.
  /// Within a bucket they keep their order.
  template <class Source>
  void assign(int count, Source source) {
    starts_.assign(count + 2, 0);
    source([&](int bucket, const Item& /*item*/) { ++starts_[bucket + 2]; });
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    items_.resize(starts_.back());
    source([&](int bucket, const Item& item) { items_[starts_[bucket + 1]++] = item; });
    starts_.pop_back();
  }

  /// Keeps the first of the equal items in each bucket. They must be indices under `end`.
  void remove_repeats(int end) {
    last_bucket_.assign(end, -1);
    int kept = 0;
    for (int bucket = 0, k = 0; bucket + 1 < std::ssize(starts_); ++bucket) {
      for (; k < starts_[bucket + 1]; ++k) {
        if (std::exchange(last_bucket_[items_[k]], bucket) != bucket) items_[kept++] = items_[k];
      }
      starts_[bucket + 1] = kept;
    }
    items_.resize(kept);
  }

  std::span<const Item> operator[](int bucket) const {
    return {items_.data() + starts_[bucket], items_.data() + starts_[bucket + 1]};
  }
  /// All buckets in a row, and where each starts in that, followed by the end.
  std::span<const Item> items() const { return items_; }
  std::span<const int> starts() const { return starts_; }

 private:
  std::vector<int> starts_;
  std::vector<Item> items_;
  std::vector<int> last_bucket_;
};

}  // namespace loxia
