#include "tree/search/node.hpp"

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

void FrontierWriter::add(const Node& node) {
  const int last = links_.of(
      node.path, [&](int parent, BoundChange change) { return frontier_.extend(parent, change); });
  frontier_.subtrees.push_back({last, node.bound, node.estimate});
}

std::vector<Node> to_nodes(const Frontier& frontier, std::span<const double> lower,
                           std::span<const double> upper) {
  // By link, shifted by one. Only the root of a search has depth zero.
  std::vector<std::pair<Path, int>> paths{{Path(), 1}};
  paths.reserve(frontier.links.size() + 1);
  for (const auto& [parent, change] : frontier.links) {
    const auto& [path, depth] = paths[parent + 1];
    const bool implied = change.is_upper ? change.value >= upper[change.column]
                                         : change.value <= lower[change.column];
    paths.emplace_back(implied ? path : Path(path, change), implied ? depth : depth + 1);
  }
  std::vector<Node> nodes;
  nodes.reserve(frontier.subtrees.size());
  for (const Frontier::Subtree& subtree : frontier.subtrees) {
    const auto& [path, depth] = paths[subtree.link + 1];
    nodes.push_back(
        {.path = path, .bound = subtree.bound, .estimate = subtree.estimate, .depth = depth});
  }
  return nodes;
}

}  // namespace loxia
