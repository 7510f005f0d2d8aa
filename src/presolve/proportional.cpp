#include "presolve/proportional.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <numbers>
#include <utility>

#include "support/last_digits.hpp"
#include "support/random.hpp"

namespace loxia::reduction {
namespace {

/// The accuracy of a comparison is absolute for entries beyond this.
constexpr double kLargestRoughEntry = 1e6;

/// Vectors with one hash are compared with at most this many groups.
constexpr int kMostGroupsPerHash = 8;

// The ratios count with 15 bits, which hides their round-off. The odd factor keeps round numbers
// away from the points at which those bits change.
std::uint64_t direction_hash(SparseView vector) {
  const double scale = std::numbers::pi / vector[0].value;
  std::uint64_t hash = 0;
  for (const Entry& e : vector) {
    const auto ratio = std::bit_cast<std::uint32_t>(static_cast<float>(scale * e.value)) >> 8U;
    hash = Random::mix(hash + (static_cast<std::uint64_t>(e.index) << 32U) + ratio);
  }
  return hash;
}

}  // namespace

Multiple largest_multiple(std::span<const Multiple> group) {
  return *std::ranges::max_element(group, {}, [](Multiple m) { return std::abs(m.ratio); });
}

double proportion(SparseView a, SparseView b, double accuracy) {
  if (a.empty() || a.size() != b.size()) return 0;
  const double ratio = b[0].value / a[0].value;
  for (int k = 0; k < a.size(); ++k) {
    const double miss = std::abs(b[k].value - ratio * a[k].value);
    const double size = std::abs(b[k].value);
    const double allowed =
        std::max(kRoundOffShare * size, accuracy * std::min(size, kLargestRoughEntry));
    if (a[k].index != b[k].index || miss > allowed) return 0;
  }
  return ratio;
}

std::vector<std::vector<Multiple>> proportional_groups(const SparseRows& vectors, double accuracy) {
  std::vector<std::pair<std::uint64_t, int>> hashes;
  hashes.reserve(vectors.size());
  for (int v = 0; v < vectors.size(); ++v) {
    if (!vectors[v].empty()) hashes.emplace_back(direction_hash(vectors[v]), v);
  }
  std::sort(hashes.begin(), hashes.end());

  std::vector<std::vector<Multiple>> groups;
  for (std::size_t begin = 0, end = 0; begin < hashes.size(); begin = end) {
    while (end < hashes.size() && hashes[end].first == hashes[begin].first) ++end;
    if (end - begin == 1) continue;
    const std::size_t first_group = groups.size();
    for (std::size_t k = begin; k < end; ++k) {
      const int v = hashes[k].second;
      double ratio = 0;
      for (std::size_t g = first_group; g < groups.size() && ratio == 0; ++g) {
        ratio = proportion(vectors[groups[g][0].vector], vectors[v], accuracy);
        if (ratio != 0) groups[g].push_back({v, ratio});
      }
      if (ratio == 0 && groups.size() < first_group + kMostGroupsPerHash)
        groups.push_back({{v, 1}});
    }
  }
  std::erase_if(groups, [](const auto& group) { return group.size() < 2; });
  return groups;
}

}  // namespace loxia::reduction
