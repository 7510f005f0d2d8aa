#pragma once

#include <cstddef>
#include <iterator>
#include <utility>
#include <vector>

#include "support/stop.hpp"

namespace loxia {

/// Indices for a loop that ends early once the stop is reached. For steps too short to be worth a
/// look at the clock each.
class Polled {
 public:
  Polled(std::vector<int> indices, const Stop& stop) : indices_(std::move(indices)), stop_(stop) {}

  struct Iterator {
    const Polled* range = nullptr;
    std::size_t position = 0;

    int operator*() const { return range->indices_[position]; }
    void operator++() { ++position; }
    bool operator==(std::default_sentinel_t /*end*/) const {
      return position == range->indices_.size() ||
             (position % kStepsPerPoll == kStepsPerPoll - 1 && range->stop_.reached());
    }
  };

  Iterator begin() const { return {this}; }
  static std::default_sentinel_t end() { return {}; }

 private:
  static constexpr std::size_t kStepsPerPoll = 16;

  std::vector<int> indices_;
  const Stop& stop_;
};

}  // namespace loxia
