#include "conic/structure_memory.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
#include <utility>

#include "linalg/ordering.hpp"

namespace loxia::conic {
namespace {

/// Matrices share a structure if their counts of positions have as many digits to the base 4.
constexpr int kBitsPerSize = 2;
/// A structure is not widened by more than this share of a matrix's indices at once.
constexpr double kMostNewShare = 0.1;
/// A new index with up to this many positions is eliminated first, and any other last.
constexpr int kLowDegree = 8;
/// What the last factorization says of the next fades, so that a costly one is not the last for
/// good.
constexpr double kRetainedWork = 0.98;
// Work per position, and what a typical solve asks of a factor.
constexpr double kAnalysisWork = 60;
constexpr double kOrderingWork = 180;
constexpr int kSolvesPerIteration = 4;
constexpr int kIterationsPerMatrix = 10;

double position_count(const SymmetricPattern& pattern) {
  return static_cast<double>(pattern.positions.size());
}

double work_of_iteration(const Ldl& ldl) {
  return static_cast<double>(ldl.factor_work() + kSolvesPerIteration * ldl.solve_work());
}

}  // namespace

bool StructureMemory::Shared::still_pays(const SymmetricPattern& part, const Ldl& ldl) {
  const double beyond = work_of_iteration(ldl) - iteration_work * position_count(part);
  excess = std::max(0.0, excess + kIterationsPerMatrix * beyond);
  return excess <= invested;
}

bool StructureMemory::prepare(const SymmetricPattern& pattern, std::span<const int> keys,
                              double most_work, SparseLdl& ldl) {
  if (keys.empty()) {
    own_keys_.resize(pattern.order);
    std::iota(own_keys_.begin(), own_keys_.end(), 0);
    start_anew(unshared_, pattern, own_keys_, ldl);
    return static_cast<double>(ldl.factor_work()) <= most_work;
  }
  Shared& shared = by_size_[std::bit_width(pattern.positions.size()) / kBitsPerSize];
  shared.factor_work *= kRetainedWork;
  if (shared.factor_work * position_count(pattern) > most_work) return false;
  const bool fits = embed(shared, pattern, keys, ldl) ||
                    (widen(shared, pattern, keys) && embed(shared, pattern, keys, ldl));
  if (!fits || !shared.still_pays(pattern, ldl)) start_anew(shared, pattern, keys, ldl);
  const auto work = static_cast<double>(ldl.factor_work());
  shared.factor_work = work / position_count(pattern);
  return work <= most_work;
}

bool StructureMemory::embed(const Shared& shared, const SymmetricPattern& pattern,
                            std::span<const int> keys, SparseLdl& ldl) {
  columns_.clear();
  for (const int key : keys) {
    const int index = shared.index(key);
    if (index < 0) return false;
    columns_.push_back(shared.structure.columns[index]);
  }
  return ldl.embed(pattern, columns_, shared.structure);
}

// The known indices keep their order.
bool StructureMemory::widen(Shared& shared, const SymmetricPattern& pattern,
                            std::span<const int> keys) {
  const auto is_new = [&](int key) { return shared.index(key) < 0; };
  if (static_cast<double>(std::ranges::count_if(keys, is_new)) > kMostNewShare * pattern.order)
    return false;
  const int known = shared.pattern.order;
  add_pattern(shared, pattern, keys);
  order_.resize(shared.pattern.order);
  counts_.assign(shared.pattern.order, 0);
  for (const auto [i, j] : shared.pattern.positions) {
    ++counts_[i];
    ++counts_[j];
  }
  int first = 0;
  int end = shared.pattern.order;
  for (int i = known; i < shared.pattern.order; ++i)
    order_[counts_[i] <= kLowDegree ? first++ : --end] = i;
  for (int i = 0; i < known; ++i) order_[first + shared.structure.columns[i]] = i;
  analyze(shared);
  return true;
}

void StructureMemory::start_anew(Shared& shared, const SymmetricPattern& pattern,
                                 std::span<const int> keys, SparseLdl& ldl) {
  shared.pattern.order = 0;
  shared.pattern.positions.clear();
  shared.indices.clear();
  add_pattern(shared, pattern, keys);
  order_ = minimum_degree_order(shared.pattern);
  shared.invested = kOrderingWork * position_count(shared.pattern);
  shared.excess = 0;
  analyze(shared);
  embed(shared, pattern, keys, ldl);
  shared.iteration_work = work_of_iteration(ldl) / position_count(pattern);
}

void StructureMemory::add_pattern(Shared& shared, const SymmetricPattern& pattern,
                                  std::span<const int> keys) {
  for (const int key : keys) {
    if (key >= std::ssize(shared.indices)) shared.indices.resize(key + 1, -1);
    if (shared.indices[key] < 0) shared.indices[key] = shared.pattern.order++;
  }
  for (const auto [i, j] : pattern.positions) {
    const auto [column, row] = std::minmax(shared.indices[keys[i]], shared.indices[keys[j]]);
    shared.pattern.positions.push_back({row, column});
  }
  remove_repeats(shared.pattern);
}

// The positions lie in the lower triangle.
void StructureMemory::remove_repeats(SymmetricPattern& pattern) {
  counts_.assign(pattern.order + 2, 0);
  for (const auto [row, column] : pattern.positions) ++counts_[row + 2];
  std::partial_sum(counts_.begin(), counts_.end(), counts_.begin());
  columns_.resize(pattern.positions.size());
  for (const auto [row, column] : pattern.positions) columns_[counts_[row + 1]++] = column;
  last_row_.assign(pattern.order, -1);
  pattern.positions.clear();
  for (int row = 0; row < pattern.order; ++row) {
    for (int k = counts_[row]; k < counts_[row + 1]; ++k) {
      if (std::exchange(last_row_[columns_[k]], row) != row)
        pattern.positions.push_back({row, columns_[k]});
    }
  }
}

void StructureMemory::analyze(Shared& shared) {
  ++analyses_;
  shared.invested += kAnalysisWork * position_count(shared.pattern);
  analysis_.run(shared.pattern, order_, shared.structure);
}

}  // namespace loxia::conic
