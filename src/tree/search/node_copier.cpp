#include "tree/search/node_copier.hpp"

#include <memory>

namespace loxia {

Node NodeCopier::copy(const Node& node, std::size_t& inherited_bytes) {
  Node copied = node;
  copied.path = paths_.of(
      node.path, [](const Path& parent, BoundChange change) { return Path(parent, change); });
  if (node.inheritance) {
    const WarmStart* start = node.inheritance->start();
    copied.inheritance = std::make_shared<Inheritance>(
        node.inheritance->bounds(), start == nullptr ? nullptr : start->copy(cuts_),
        inherited_bytes);
  }
  return copied;
}

}  // namespace loxia
