#include "model/frontier_subset.hpp"

#include <unordered_map>
#include <vector>

namespace loxia {

Frontier frontier_subset(const Frontier& whole, std::span<const Frontier::Subtree> subtrees) {
  Frontier subset;
  std::unordered_map<int, int> copies{{Frontier::kRoot, Frontier::kRoot}};
  std::vector<int> uncopied;
  for (const Frontier::Subtree& subtree : subtrees) {
    int link = subtree.link;
    for (; !copies.contains(link); link = whole.links[link].parent) uncopied.push_back(link);
    int last = copies[link];
    for (; !uncopied.empty(); uncopied.pop_back()) {
      last = subset.extend(last, whole.links[uncopied.back()].change);
      copies[uncopied.back()] = last;
    }
    subset.subtrees.push_back({last, subtree.bound, subtree.estimate});
  }
  return subset;
}

}  // namespace loxia
