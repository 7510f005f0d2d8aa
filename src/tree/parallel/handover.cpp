#include "tree/parallel/handover.hpp"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <memory>
#include <vector>

#include "support/random.hpp"

namespace loxia {

std::size_t Handover::ByContent::operator()(const CutRef& cut) const {
  auto hash = std::bit_cast<std::uint64_t>(cut->lower);
  for (const Entry& e : cut->entries)
    hash = Random::mix(hash + e.index) + std::bit_cast<std::uint64_t>(e.value);
  return hash;
}

bool Handover::ByContent::operator()(const CutRef& a, const CutRef& b) const {
  const auto same = [](double x, double y) {
    return std::bit_cast<std::uint64_t>(x) == std::bit_cast<std::uint64_t>(y);
  };
  return same(a->lower, b->lower) &&
         std::ranges::equal(a->entries, b->entries, [&](const Entry& x, const Entry& y) {
           return x.index == y.index && same(x.value, y.value);
         });
}

CutRef Handover::counterpart(const CutRef& cut) {
  if (const auto known = cuts_.find(cut); known != cuts_.end()) return *known;
  return *cuts_.insert(std::make_shared<SharedCut>(Cut{cut->entries, cut->lower})).first;
}

Path Handover::copy(const Path& path) {
  std::vector<const Path::Link*> uncopied;
  const Path::Link* link = path.last_;
  for (; link != nullptr && !paths_.contains(link); link = link->parent) uncopied.push_back(link);
  Path copied = link == nullptr ? Path() : paths_.at(link);
  for (; !uncopied.empty(); uncopied.pop_back()) {
    copied = Path(copied, uncopied.back()->change());
    if (uncopied.back()->references > 1) paths_.emplace(uncopied.back(), copied);
  }
  return copied;
}

Node Handover::copy(const Node& node) {
  Node copied = node;
  copied.path = copy(node.path);
  if (node.inheritance) {
    const WarmStart* start = node.inheritance->start();
    copied.inheritance = std::make_shared<Inheritance>(
        node.inheritance->bounds(), start == nullptr ? nullptr : start->copy(*this),
        inherited_bytes_);
  }
  return copied;
}

}  // namespace loxia
