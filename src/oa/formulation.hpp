#pragma once

#include <span>
#include <vector>

#include "model/problem.hpp"

namespace loxia {

/// The problem that the outer approximation relaxes: the given one with its long second-order cones
/// in the extended formulation. Columns and rows keep their indices, and new ones follow them.
///
/// A cone 2 r s >= |t|^2 with n entries in t becomes sum p_i <= n s and the n cones
/// 2 r p_i >= n t_i^2. A plain cone r >= |t| is the case s = r / 2. The factor n keeps p_i of the
/// size of s. A long member of such a cone gets a column, so that its cuts stay short.
class Formulation {
 public:
  /// Cones flagged in `keep_whole`, which may be empty, are not extended.
  Formulation(const Problem& problem, bool extend, std::span<const char> keep_whole = {});

  const Problem& original() const { return original_; }
  const Problem& lifted() const { return lifted_; }

  /// The cones of the lifted problem that stand for one original cone.
  std::span<const ConeBlock> pieces(int cone) const;
  bool is_extended(int cone) const { return shapes_[cone].heads > 0; }

  /// Appends rays over the lifted problem's members that together imply this extreme ray's cut.
  void lift_ray(int cone, SparseView ray, SparseRows& rays) const;
  /// Appends the initial rays of a cone, over the lifted problem's members.
  void initial_rays(int cone, SparseRows& rays) const;
  /// The lifted point; it is feasible if x is.
  std::vector<double> lift_point(std::span<const double> x) const;

 private:
  struct Shape {
    int first_piece = 0;
    int heads = 0;   ///< Of an extended cone; zero for the others.
    int shared = 0;  ///< The head that plays r.
  };
  /// A new column that equals a member of the original problem.
  struct Alias {
    int column = 0;
    int member = 0;
  };

  void copy_cone(const ConeBlock& block);
  void extend_cone(const ConeBlock& block, Shape& shape);
  /// The member times `scale`, through a new column if it is long.
  double short_member(int member, double scale, std::vector<Entry>& entries);

  const Problem& original_;
  Problem lifted_;
  std::vector<Shape> shapes_;
  std::vector<Alias> aliases_;
};

}  // namespace loxia
