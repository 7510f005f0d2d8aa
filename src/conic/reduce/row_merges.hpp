#pragma once

#include <span>
#include <vector>

#include "cones/cone.hpp"

// A constant 2 x 2 minor that is singular makes one row of a PSD matrix a multiple of another, and
// leaves the cone without an interior. Fixing an entry of a correlation matrix at 1 does that.
namespace loxia::conic {

/// The face that a PSD block's singular minors confine it to: a smaller block, and equations.
class RowMerges {
 public:
  /// member = factor * kept.
  struct Equation {
    int member = 0;
    int kept = 0;
    double factor = 0;
  };

  /// From the ranges of the block's members. False if no rows merge.
  bool find(std::span<const Interval> y);

  const std::vector<int>& kept_members() const { return kept_members_; }
  /// One for each other member.
  std::span<const Equation> equations() const { return equations_; }

  /// z is a point of the smaller block's dual cone plus a combination of the equations. Moves it
  /// into the whole block's, mostly along matrices whose product with the block is zero.
  void complete_dual(std::span<double> z) const;

 private:
  /// row = ratio * source.
  struct Link {
    int row = 0;
    int source = 0;
    double ratio = 0;
  };

  void list_members();

  int order_ = 0;
  std::vector<Link> links_;
  std::vector<Link> roots_;  ///< For each row, the kept row that it is a multiple of.
  std::vector<int> kept_members_;
  std::vector<Equation> equations_;
};

}  // namespace loxia::conic
