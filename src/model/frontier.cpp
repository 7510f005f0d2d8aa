#include "model/frontier.hpp"

#include <algorithm>

namespace loxia {

int Frontier::extend(int parent, BoundChange change) {
  links.push_back({parent, change});
  return static_cast<int>(links.size()) - 1;
}

double Frontier::bound() const {
  double least = closed_bound;
  for (const Subtree& subtree : subtrees) least = std::min(least, subtree.bound);
  return least;
}

Frontier Frontier::renumbered(std::span<const int> image) const {
  Frontier result{.subtrees = subtrees, .closed_bound = closed_bound};
  std::vector<int> new_links;
  const auto new_link = [&](int link) { return link == kRoot ? kRoot : new_links[link]; };
  for (auto [parent, change] : links) {
    change.column = image[change.column];
    new_links.push_back(change.column < 0 ? new_link(parent)
                                          : result.extend(new_link(parent), change));
  }
  for (Subtree& subtree : result.subtrees) subtree.link = new_link(subtree.link);
  for (Pseudocost pseudocost : pseudocosts) {
    pseudocost.column = image[pseudocost.column];
    if (pseudocost.column >= 0) result.pseudocosts.push_back(pseudocost);
  }
  return result;
}

void Frontier::append(const Frontier& other, int link) {
  const int shift = static_cast<int>(links.size());
  const auto new_link = [&](int old) { return old == kRoot ? link : shift + old; };
  for (const Link& theirs : other.links) extend(new_link(theirs.parent), theirs.change);
  for (const Subtree& theirs : other.subtrees)
    subtrees.push_back({new_link(theirs.link), theirs.bound, theirs.estimate});
  if (pseudocosts.empty()) pseudocosts = other.pseudocosts;
  closed_bound = std::min(closed_bound, other.closed_bound);
}

}  // namespace loxia
