#include "support/market_split.hpp"

#include "support/builders.hpp"
#include "support/random.hpp"

namespace loxia::test {

Model market_split(int binaries, int rows, std::uint64_t seed) {
  Random random(seed);
  Model model;
  for (int j = 0; j < binaries; ++j) add_integer(model, 0, 1);
  ConeConstraint misses{ConeKind::SecondOrder, {var(add_continuous(model, 0, kInfinity, 1))}};
  for (int i = 0; i < rows; ++i) {
    Affine& miss = misses.members.emplace_back();
    for (int j = 0; j < binaries; ++j) {
      miss.terms.push_back({j, random.uniform(0, 10)});
      miss.constant -= miss.terms.back().coefficient * random.uniform(0.3, 0.7);
    }
  }
  model.add_cone(misses);
  return model;
}

}  // namespace loxia::test
