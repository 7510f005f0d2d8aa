#pragma once

#include <span>
#include <unordered_map>
#include <unordered_set>

#include "oa/cut_pool.hpp"
#include "tree/node.hpp"

namespace loxia {

/// Copies open nodes for another thread, so that the copies share nothing with the originals. A
/// node takes its warm start along: most cone cuts live only in the stored bases, and without them
/// its LP would be both colder and weaker. The originals must outlive this object.
class NodeCopier {
 public:
  /// `present` are the cuts in the LP that the copies are for.
  explicit NodeCopier(std::span<const CutRef> present = {})
      : cuts_(present.begin(), present.end()) {}

  /// The copy's inheritance is counted in `inherited_bytes`.
  Node copy(const Node& node, std::size_t& inherited_bytes);
  /// The equal cut in that LP or in an earlier copy; made if there is none.
  CutRef counterpart(const CutRef& cut);

 private:
  struct ByContent {
    std::size_t operator()(const CutRef& cut) const { return cut->key(); }
    bool operator()(const CutRef& a, const CutRef& b) const;
  };

  std::unordered_set<CutRef, ByContent, ByContent> cuts_;
  std::unordered_map<const SharedCut*, CutRef> counterparts_;
  PathImages<Path> paths_{Path()};
};

}  // namespace loxia
