#include "tree/node.hpp"

#include <algorithm>

namespace loxia {

Path::Path(const Path& parent, BoundChange change)
    : last_(new Link{parent.last_, change.value, change.side(), 1}) {
  if (parent.last_ != nullptr) ++parent.last_->references;
}

// A loop, as a path can be too long for recursion.
Path::~Path() {
  while (last_ != nullptr && --last_->references == 0) delete std::exchange(last_, last_->parent);
}

Inheritance::Inheritance(std::vector<BoundChange> bounds, std::unique_ptr<WarmStart> start,
                         std::size_t& total_bytes)
    : bounds_(std::move(bounds)),
      start_(std::move(start)),
      bytes_(sizeof(*this) + bounds_.capacity() * sizeof(BoundChange) +
             (start_ ? start_->bytes() : 0)),
      total_bytes_(total_bytes) {
  total_bytes_ += bytes_;
}

Subtree to_subtree(const Node& node) {
  Subtree subtree{{}, node.bound, node.estimate};
  node.path.for_each([&](BoundChange change) { subtree.bounds.push_back(change); });
  std::ranges::reverse(subtree.bounds);
  return subtree;
}

Node to_node(const Subtree& subtree) {
  Node node{.bound = subtree.bound,
            .estimate = subtree.estimate,
            .depth = static_cast<int>(subtree.bounds.size())};
  for (const BoundChange change : subtree.bounds) node.path = Path(node.path, change);
  return node;
}

}  // namespace loxia
