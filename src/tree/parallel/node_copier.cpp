#include "tree/parallel/node_copier.hpp"

#include <algorithm>
#include <memory>

namespace loxia {

bool NodeCopier::ByContent::operator()(const CutRef& a, const CutRef& b) const {
  return a->lower == b->lower &&
         std::ranges::equal(a->entries, b->entries, [](const Entry& x, const Entry& y) {
           return x.index == y.index && x.value == y.value;
         });
}

CutRef NodeCopier::counterpart(const CutRef& cut) {
  CutRef& known = counterparts_[cut.get()];
  if (!known)
    known = *cuts_.insert(std::make_shared<SharedCut>(Cut{cut->entries, cut->lower})).first;
  return known;
}

Node NodeCopier::copy(const Node& node, std::size_t& inherited_bytes) {
  Node copied = node;
  copied.path = paths_.of(
      node.path, [](const Path& parent, BoundChange change) { return Path(parent, change); });
  if (node.inheritance) {
    const WarmStart* start = node.inheritance->start();
    copied.inheritance = std::make_shared<Inheritance>(
        node.inheritance->bounds(), start == nullptr ? nullptr : start->copy(*this),
        inherited_bytes);
  }
  return copied;
}

}  // namespace loxia
