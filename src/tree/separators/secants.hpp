#pragma once

#include <optional>

#include "tree/separators/separator.hpp"

namespace loxia {

/// A small cone in which all members but one are functions of a single integer column bounds that
/// member by a convex function of the integer. The secants between neighbouring integers give the
/// convex hull, where tangents give only the function.
class SecantSeparator final : public Separator {
 public:
  explicit SecantSeparator(const Problem& problem);

  bool applies() const { return !terms_.empty(); }
  std::int64_t separate(LpRelaxation& lp, std::span<const double> x,
                        std::vector<Cut>& cuts) override;

 private:
  struct IntegerTerm {
    const ConeBlock* block = nullptr;
    int column = 0;
    int member = 0;  ///< The one that is bounded.
    /// Its range with the column at `below` and at `below` + 1, as last computed.
    double below = kInfinity;
    Interval at_below;
    Interval at_above;
  };

  std::optional<IntegerTerm> detect(const ConeBlock& block, int member) const;
  Interval member_range(const IntegerTerm& term, double value) const;

  const Problem& problem_;
  std::vector<IntegerTerm> terms_;
};

}  // namespace loxia
