#include "tree/lp/cut_copier.hpp"

#include <algorithm>
#include <memory>

namespace loxia {

bool CutCopier::ByContent::operator()(const CutRef& a, const CutRef& b) const {
  return a->lower == b->lower &&
         std::ranges::equal(a->entries, b->entries, [](const Entry& x, const Entry& y) {
           return x.index == y.index && x.value == y.value;
         });
}

CutRef CutCopier::counterpart(const CutRef& cut) {
  CutRef& known = counterparts_[cut.get()];
  if (!known)
    known = *cuts_.insert(std::make_shared<SharedCut>(Cut{cut->entries, cut->lower})).first;
  return known;
}

}  // namespace loxia
