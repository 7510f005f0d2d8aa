#pragma once

#include <span>
#include <vector>

#include "model/problem.hpp"

namespace loxia {

/// Modelling layers write y^2 <= t as the second-order cone (1 + t, 1 - t, 2 y). No scaling of that
/// cone helps when t is far from one, as the two members cancel. This rewrites each such cone
/// (r, u, w) as the rotated cone ((r + u) / 2, r - u, w), whose heads can be balanced. It also
/// looks through a member that is a variable with one defining equation.
class HyperbolicCones {
 public:
  /// Rewrites the problem's cones. Each keeps its place and its number of members.
  explicit HyperbolicCones(Problem& problem);

  /// Turns multipliers of the rewritten problem into those of the given one.
  void restore(std::span<double> rows, std::span<double> members) const;

  /// A member, less `factor` times the miss of an equation.
  struct Definition {
    int row = -1;
    double factor = 0;
  };

 private:
  struct Rewrite {
    int first = 0;    ///< The cone's first member.
    int partner = 0;  ///< The place of u, which has changed with the second member.
    Definition head;
    Definition tail;
  };

  std::vector<Rewrite> rewrites_;
};

}  // namespace loxia
