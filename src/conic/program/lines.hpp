#pragma once

#include <span>
#include <vector>

#include "model/problem.hpp"

namespace loxia::conic {

struct Box {
  std::span<const double> lower;
  std::span<const double> upper;
};

/// A problem's rows, its members, and any combinations of members that were derived, under one
/// numbering. Each is an affine function that can have a range and a multiplier.
class Lines {
 public:
  explicit Lines(const Problem& problem)
      : problem_(problem),
        row_count_(problem.rows.size()),
        given_count_(row_count_ + problem.members.size()) {}

  int row_count() const { return row_count_; }
  int given_count() const { return given_count_; }
  int size() const { return given_count_ + derived_.size(); }
  SparseView entries(int line) const {
    if (line < row_count_) return problem_.rows[line];
    return line < given_count_ ? problem_.members[line - row_count_]
                               : derived_[line - given_count_];
  }
  double constant(int line) const {
    if (line < row_count_) return 0;
    return line < given_count_ ? problem_.member_constant[line - row_count_]
                               : derived_constant_[line - given_count_];
  }
  /// The limit that a nonzero multiplier points at. Cones and their faces pass through zero.
  double side(int line, double multiplier) const {
    if (line >= row_count()) return 0;
    return multiplier > 0 ? problem_.row_lower[line] : problem_.row_upper[line];
  }

  /// Adds first - factor * second, for two members.
  void derive(int first, double factor, int second);
  void clear_derived() {
    derived_.clear();
    derived_constant_.clear();
  }

 private:
  const Problem& problem_;
  int row_count_;
  int given_count_;
  SparseRows derived_;
  std::vector<double> derived_constant_;
};

/// cost = sum of line * multiplier + reduced costs, where a ray has no cost.
struct Multipliers {
  std::vector<double> line;
  std::vector<double> reduced_cost;
  bool is_ray = false;
};

}  // namespace loxia::conic
