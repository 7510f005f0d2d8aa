#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <unordered_set>
#include <vector>

#include "oa/cut.hpp"

namespace loxia {

/// A cut that the LP, the pool and stored bases share. It belongs to one LP.
struct SharedCut : Cut {
  explicit SharedCut(Cut cut) : Cut(std::move(cut)) {}
  int lp_row = -1;  ///< Where it stands in the LP, if it does.
  int age = 0;      ///< Nodes since it was last binding there.
};
using CutRef = std::shared_ptr<SharedCut>;

/// Cuts that are costly to find again. One that goes unviolated for long is forgotten, sooner when
/// the pool is large.
class CutPool {
 public:
  /// The cut, now in the pool; null if an equal one is there already.
  CutRef add(Cut cut);
  /// The same for a cut that may be in the LP already.
  CutRef adopt(CutRef cut);

  /// Appends the cuts outside the LP that x violates most, at most `limit`, and ages the others.
  /// Returns the work.
  std::int64_t separate(std::span<const double> x, double tolerance, int limit,
                        std::vector<CutRef>& cuts);

  std::vector<Cut> cuts() const;
  int size() const { return static_cast<int>(slots_.size()); }

 private:
  struct Slot {
    CutRef cut;
    std::uint64_t key = 0;
    double lower = 0;
    double inverse_norm = 0;
    int age = 0;
  };

  void forget_old();

  std::vector<Slot> slots_;
  SparseRows rows_;  ///< The cuts again, side by side for a fast scan.
  std::unordered_set<std::uint64_t> keys_;
  int scans_ = 0;
};

}  // namespace loxia
