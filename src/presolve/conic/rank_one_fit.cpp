#include "presolve/conic/rank_one_fit.hpp"

#include <cmath>

namespace loxia::reduction {

std::optional<RankOneFit> fit_rank_one(std::span<const MatrixEntry> entries, int order) {
  MatrixEntry pivot;
  for (const MatrixEntry& e : entries) {
    if (e.i == e.j && std::abs(e.value) > std::abs(pivot.value)) pivot = e;
  }
  if (pivot.value == 0) return std::nullopt;
  RankOneFit fit{pivot.value, std::vector<double>(order)};
  for (const auto [i, j, value] : entries) {
    if (i != pivot.i && j != pivot.i) continue;
    fit.support.push_back(i + j - pivot.i);
    fit.v[fit.support.back()] = value / pivot.value;
  }
  return fit;
}

}  // namespace loxia::reduction
