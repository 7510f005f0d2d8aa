#pragma once

#include <span>

#include "tree/lp/cut_copier.hpp"
#include "tree/search/node.hpp"

namespace loxia {

/// Copies open nodes for another thread, so that the copies share nothing with the originals. A
/// node takes its warm start along: most cone cuts live only in the stored bases, and without them
/// its LP would be both colder and weaker. The originals must outlive this object.
class NodeCopier {
 public:
  /// `present` are the cuts in the LP that the copies are for.
  explicit NodeCopier(std::span<const CutRef> present = {}) : cuts_(present) {}

  /// The copy's inheritance is counted in `inherited_bytes`.
  Node copy(const Node& node, std::size_t& inherited_bytes);

 private:
  CutCopier cuts_;
  PathImages<Path> paths_{Path()};
};

}  // namespace loxia
