#include "linalg/sparse_rows.hpp"

#include <algorithm>
#include <numeric>

namespace loxia {

void SparseRows::remove_rows(std::span<const char> remove) {
  int kept = 0;
  int write = 0;
  for (int row = 0, rows = size(); row < rows; ++row) {
    if (remove[row]) continue;
    const int begin = start_[row];
    const int end = start_[row + 1];
    start_[kept++] = write;
    for (int k = begin; k < end; ++k) entries_[write++] = entries_[k];
  }
  start_[kept] = write;
  truncate(kept);
}

SparseRows SparseRows::transposed(int columns) const {
  SparseRows result;
  result.start_.assign(columns + 1, 0);
  for (int k = 0; k < nonzeros(); ++k) ++result.start_[entries_[k].index + 1];
  std::partial_sum(result.start_.begin(), result.start_.end(), result.start_.begin());
  result.entries_.resize(nonzeros());
  std::vector<int> next(result.start_);
  for (int row = 0; row < size(); ++row) {
    for (const Entry& e : (*this)[row]) result.entries_[next[e.index]++] = {row, e.value};
  }
  return result;
}

void SparseAccumulator::extract(std::vector<Entry>& out) {
  out.clear();
  if (!std::is_sorted(indices_.begin(), indices_.end()))
    std::sort(indices_.begin(), indices_.end());
  for (const int index : indices_) {
    if (values_[index] != 0) out.push_back({index, values_[index]});
  }
  clear();
}

void SparseAccumulator::clear() {
  for (const int index : indices_) {
    values_[index] = 0;
    touched_[index] = 0;
  }
  indices_.clear();
}

}  // namespace loxia
