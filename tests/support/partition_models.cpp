#include "support/partition_models.hpp"

#include <algorithm>
#include <vector>

#include "loxia/check.hpp"
#include "support/random.hpp"
#include "support/sketch.hpp"

namespace loxia::test {
namespace {

// Puts the next item into each part in use, and into a new one.
double best_completion(const Model& model, std::vector<int>& part_of, int order, int parts) {
  double best = kInfinity;
  if (std::ssize(part_of) == order) {
    std::vector<double> x;
    for (int i = 0; i < order; ++i) {
      for (int j = 0; j < i; ++j) x.push_back(part_of[i] == part_of[j] ? 1 : 0);
    }
    const PointCheck result = check(model, x);
    return result.feasible ? result.objective : best;
  }
  const int choices = std::min(parts, *std::ranges::max_element(part_of) + 2);
  for (int part = 0; part < choices; ++part) {
    part_of.push_back(part);
    best = std::min(best, best_completion(model, part_of, order, parts));
    part_of.pop_back();
  }
  return best;
}

}  // namespace

Model partition_problem(int order, int parts, int largest, std::uint64_t seed) {
  Random random(seed);
  Sketch s;
  std::vector<Affine> members;
  std::vector<Affine> companions(order);
  for (int i = 0; i < order; ++i) {
    for (int j = 0; j < i; ++j) {
      const Affine together = s.binary(random.integer(-6, 9));
      members.push_back(1.0 / (parts - 1) * (parts * together - 1));
      for (const int item : {i, j}) companions[item] = companions[item] + together;
    }
    members.push_back({{}, 1});
  }
  s.cone(ConeKind::Psd, members);
  for (const Affine& count : companions) s.at_most(count, largest - 1);
  return s.model;
}

double best_partition(const Model& model, int order, int parts) {
  std::vector<int> part_of{0};
  return best_completion(model, part_of, order, parts);
}

}  // namespace loxia::test
