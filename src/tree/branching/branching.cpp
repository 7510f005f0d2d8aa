#include "tree/branching/branching.hpp"

#include <algorithm>
#include <cmath>

#include "tree/propagation/integrality.hpp"

namespace loxia {

BoundChange Branching::child(bool up) const {
  return {column, !up, std::floor(value) + (up ? 1 : 0)};
}

std::optional<Branching> split_domain(const Domain& domain, std::span<const double> x) {
  std::optional<Branching> best;
  double best_distance = -1;
  for (const int j : domain.integers()) {
    if (domain.is_fixed(j)) continue;
    const double lower = domain.lower()[j];
    const double upper = domain.upper()[j];
    const double middle = std::isfinite(upper - lower) ? (lower + upper) / 2 : 0;
    const bool guided = !x.empty() && std::abs(x[j]) < tolerance::kHugeBound;
    const double value = std::clamp(guided ? x[j] : middle, lower, upper);
    if (fractionality(value) <= best_distance) continue;
    best_distance = fractionality(value);
    // A value that sits on an integer is split from the side with more room, so that a second split
    // isolates it.
    const double nearest = std::round(value);
    const bool below = best_distance > tolerance::kIntegrality ? value < nearest
                                                               : nearest - lower > upper - nearest;
    best = Branching{j, nearest + (below ? -0.5 : 0.5)};
  }
  return best;
}

}  // namespace loxia
