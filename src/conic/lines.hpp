#pragma once

#include <span>
#include <vector>

#include "model/problem.hpp"

namespace loxia::conic {

struct Box {
  std::span<const double> lower;
  std::span<const double> upper;
};

/// A problem's rows followed by its members, under one numbering. Each is an affine function that
/// can have a range and a multiplier.
class Lines {
 public:
  explicit Lines(const Problem& problem) : problem_(problem) {}

  int row_count() const { return problem_.rows.size(); }
  int size() const { return row_count() + problem_.members.size(); }
  SparseView entries(int line) const {
    return line < row_count() ? problem_.rows[line] : problem_.members[line - row_count()];
  }
  double constant(int line) const {
    return line < row_count() ? 0 : problem_.member_constant[line - row_count()];
  }
  /// The limit that a nonzero multiplier points at. Cones and their faces pass through zero.
  double side(int line, double multiplier) const {
    if (line >= row_count()) return 0;
    return multiplier > 0 ? problem_.row_lower[line] : problem_.row_upper[line];
  }

 private:
  const Problem& problem_;
};

/// cost = sum of line * multiplier + reduced costs, where a ray has no cost.
struct Multipliers {
  std::vector<double> line;
  std::vector<double> reduced_cost;
  bool is_ray = false;
};

}  // namespace loxia::conic
