#pragma once

#include <span>
#include <vector>

#include "loxia/model.hpp"

namespace loxia {

struct BoundChange {
  int column = 0;
  bool is_upper = false;
  double value = 0;

  /// The other side of a branching on an integer column.
  BoundChange opposite() const { return {column, !is_upper, is_upper ? value + 1 : value - 1}; }
  /// Numbers the bounds of all columns.
  int side() const { return 2 * column + (is_upper ? 1 : 0); }
  bool operator==(const BoundChange&) const = default;
};

/// Open subtrees as plain data: what a search hands to a checkpoint or another machine. Values are
/// those of the minimization.
struct Frontier {
  static constexpr int kRoot = -1;

  /// A bound on an integer column, on top of those of an earlier link.
  struct Link {
    int parent = kRoot;
    BoundChange change;
    bool operator==(const Link&) const = default;
  };
  struct Subtree {
    int link = kRoot;
    double bound = -kInfinity;
    double estimate = -kInfinity;
    bool operator==(const Subtree&) const = default;
  };
  /// The mean gain per unit that branching on a column has had.
  struct Pseudocost {
    int column = 0;
    bool up = false;
    double gain = 0;
    int observations = 0;
    bool operator==(const Pseudocost&) const = default;
  };

  std::vector<Link> links;
  std::vector<Subtree> subtrees;
  std::vector<Pseudocost> pseudocosts;
  /// A bound for all that lies outside the subtrees.
  double closed_bound = kInfinity;

  /// Returns the new link.
  int extend(int parent, BoundChange change);
  /// A bound for the whole problem.
  double bound() const;
  /// Whether nothing has been searched yet.
  bool is_whole() const { return subtrees.size() == 1 && subtrees[0].link == kRoot; }

  /// The same over other columns: column j becomes `image[j]`. Bounds on a column whose image is
  /// negative are dropped, which makes subtrees larger and loses no point.
  Frontier renumbered(std::span<const int> image) const;
  /// Adds the subtrees of `other`, each narrowed by `link`, and what it has closed.
  void append(const Frontier& other, int link = kRoot);

  bool operator==(const Frontier&) const = default;
};

}  // namespace loxia
