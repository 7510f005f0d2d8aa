#pragma once

#include <span>
#include <vector>

#include "model/problem.hpp"

namespace loxia {

/// Modelling layers write y^2 <= t as the second-order cone (1 + t, 1 - t, 2 y). No scaling of that
/// cone helps when t is far from one, as the two members cancel. This rewrites each such cone
/// (r, u, w) as the rotated cone ((r + u) / 2, r - u, w), whose heads can be scaled apart. The two
/// are the same set, since r^2 - u^2 = (r + u)(r - u). Where r or u is a variable that one equation
/// defines, the rewrite also tries that definition in its place.
class HyperbolicCones {
 public:
  /// Rewrites the problem's cones. Each keeps its place and its number of members.
  explicit HyperbolicCones(Problem& problem);

  /// Turns multipliers of the rewritten problem into those of the given one.
  void restore(std::span<double> rows, std::span<double> members) const;

  /// How a member was replaced by its definition: it became member - factor (a'x - b), where
  /// a'x = b is the equation `row`. The row is -1 if the member was taken as given.
  struct Definition {
    int row = -1;
    double factor = 0;
  };

 private:
  struct Rewrite {
    int first = 0;    ///< The cone's first member.
    int partner = 0;  ///< Where u was in the cone. The member at place 1 has moved there.
    Definition head;
    Definition tail;
  };

  std::vector<Rewrite> rewrites_;
};

}  // namespace loxia
