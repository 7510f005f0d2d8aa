#include "oa/cut_pool.hpp"

#include <algorithm>
#include <cmath>

namespace loxia {
namespace {

constexpr int kScansBetweenPurges = 16;
constexpr int kOldestPoolAge = 500;
constexpr int kLeastPoolAge = 8;
// Beyond this many nonzeros, the age limit shrinks in proportion.
constexpr double kComfortableNonzeros = 5000;

}  // namespace

CutRef CutPool::add(Cut cut) { return adopt(std::make_shared<SharedCut>(std::move(cut))); }

CutRef CutPool::adopt(CutRef cut) {
  const std::uint64_t key = cut->key();
  if (!keys_.insert(key).second) return nullptr;
  rows_.add_row(cut->entries);
  const double lower = cut->lower;
  const double inverse_norm = cut->entries.empty() ? 1 : 1 / cut->norm();
  slots_.push_back({std::move(cut), key, lower, inverse_norm});
  return slots_.back().cut;
}

std::int64_t CutPool::separate(std::span<const double> x, double tolerance, int limit,
                               std::vector<CutRef>& cuts) {
  if (++scans_ % kScansBetweenPurges == 0) forget_old();
  std::vector<std::pair<double, int>> violated;
  for (int k = 0; k < size(); ++k) {
    Slot& slot = slots_[k];
    const double violation = slot.lower - dot(rows_[k], x);
    slot.age = violation > -tolerance ? 0 : slot.age + 1;
    if (violation > tolerance && slot.cut->lp_row < 0) {
      violated.emplace_back(-violation * slot.inverse_norm, k);
    }
  }
  const auto end = violated.begin() + std::min<std::ptrdiff_t>(limit, std::ssize(violated));
  std::partial_sort(violated.begin(), end, violated.end());
  for (auto it = violated.begin(); it != end; ++it) cuts.push_back(slots_[it->second].cut);
  return rows_.nonzeros() + 4 * static_cast<std::int64_t>(size());
}

std::vector<Cut> CutPool::cuts() const {
  std::vector<Cut> all;
  all.reserve(slots_.size());
  for (const Slot& slot : slots_) all.push_back(*slot.cut);
  return all;
}

void CutPool::forget_old() {
  const double crowding = std::max(1.0, rows_.nonzeros() / kComfortableNonzeros);
  const int oldest =
      std::max(kLeastPoolAge, static_cast<int>(kOldestPoolAge / (crowding * crowding)));
  std::vector<char> remove(slots_.size());
  for (int k = 0; k < size(); ++k) {
    remove[k] = static_cast<char>(slots_[k].age > oldest);
    if (remove[k]) keys_.erase(slots_[k].key);
  }
  rows_.remove_rows(remove);
  std::erase_if(slots_, [&](const Slot& slot) { return slot.age > oldest; });
}

}  // namespace loxia
