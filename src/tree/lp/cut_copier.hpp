#pragma once

#include <span>
#include <unordered_map>
#include <unordered_set>

#include "oa/cut_pool.hpp"

namespace loxia {

/// Copies cuts for another thread's LP, each at most once. The originals must outlive this object.
class CutCopier {
 public:
  /// `present` are the cuts in the LP that the copies are for.
  explicit CutCopier(std::span<const CutRef> present = {})
      : cuts_(present.begin(), present.end()) {}

  /// The equal cut in that LP or in an earlier copy; made if there is none.
  CutRef counterpart(const CutRef& cut);

 private:
  struct ByContent {
    std::size_t operator()(const CutRef& cut) const { return cut->key(); }
    bool operator()(const CutRef& a, const CutRef& b) const;
  };

  std::unordered_set<CutRef, ByContent, ByContent> cuts_;
  std::unordered_map<const SharedCut*, CutRef> counterparts_;
};

}  // namespace loxia
