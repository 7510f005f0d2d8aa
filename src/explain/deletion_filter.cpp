#include "explain/deletion_filter.hpp"

#include <algorithm>
#include <cstdint>

namespace loxia {
namespace {

class DeletionFilter {
 public:
  DeletionFilter(std::span<const ConstraintRef> constraints, const FeasibilityTest& test,
                 const Stop& stop)
      : constraints_(constraints), test_(test), stop_(stop), fates_(constraints.size()) {}

  void run() {
    const int count = static_cast<int>(fates_.size());
    if (count > 0) filter(0, count);
    // What a limit left open may be easier to decide now that the set is smaller.
    for (int k = 0; k < last_deleted_; ++k) {
      if (fates_[k] == Fate::Open) filter(k, k + 1);
    }
  }

  bool is_irreducible() const { return std::ranges::count(fates_, Fate::Open) == 0; }

  std::vector<ConstraintRef> left_without(int begin, int end) const {
    std::vector<ConstraintRef> left;
    for (int k = 0; k < fates_.size(); ++k) {
      if (fates_[k] != Fate::Deleted && (k < begin || k >= end)) left.push_back(constraints_[k]);
    }
    return left;
  }

 private:
  enum class Fate : std::uint8_t { Open, Needed, Deleted };

  // True if the whole run went. `known` is what a test without it would say, if that is known.
  bool filter(int begin, int end, Feasibility known = Feasibility::Unknown) {
    if (stop_.reached()) return false;
    if (known == Feasibility::Unknown) known = test_(left_without(begin, end));
    if (known == Feasibility::Infeasible) {
      std::fill(fates_.begin() + begin, fates_.begin() + end, Fate::Deleted);
      last_deleted_ = std::max(last_deleted_, begin);
      return true;
    }
    if (end - begin == 1) {
      if (known == Feasibility::Feasible) fates_[begin] = Fate::Needed;
      return false;
    }
    const int middle = begin + (end - begin) / 2;
    const bool first_went = filter(begin, middle);
    return filter(middle, end, first_went ? known : Feasibility::Unknown) && first_went;
  }

  std::span<const ConstraintRef> constraints_;
  const FeasibilityTest& test_;
  const Stop& stop_;
  std::vector<Fate> fates_;
  int last_deleted_ = 0;
};

}  // namespace

bool delete_needless(std::vector<ConstraintRef>& constraints, const FeasibilityTest& test,
                     const Stop& stop) {
  DeletionFilter filter(constraints, test, stop);
  filter.run();
  constraints = filter.left_without(0, 0);
  return filter.is_irreducible();
}

}  // namespace loxia
