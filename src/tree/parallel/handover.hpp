#pragma once

#include <span>
#include <unordered_map>
#include <unordered_set>

#include "oa/cut_pool.hpp"
#include "tree/node.hpp"

namespace loxia {

/// Copies open nodes from one thread's search for another's, so that the copies share nothing with
/// the originals. A node takes its warm start along: most cone cuts live only in the stored bases,
/// and without them its LP would be both colder and weaker.
class Handover {
 public:
  /// `present` are the cuts in the taker's LP, and `inherited_bytes` is its count of inheritances.
  Handover(std::span<const CutRef> present, std::size_t& inherited_bytes)
      : cuts_(present.begin(), present.end()), inherited_bytes_(inherited_bytes) {}

  /// The originals must outlive this object.
  Node copy(const Node& node);
  /// The equal cut in the taker's LP or in an earlier copy; made if there is none.
  CutRef counterpart(const CutRef& cut);

 private:
  struct ByContent {
    std::size_t operator()(const CutRef& cut) const;
    bool operator()(const CutRef& a, const CutRef& b) const;
  };

  Path copy(const Path& path);

  std::unordered_set<CutRef, ByContent, ByContent> cuts_;
  std::unordered_map<const Path::Link*, Path> paths_;
  std::size_t& inherited_bytes_;
};

}  // namespace loxia
