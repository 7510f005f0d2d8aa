#pragma once

#include <memory>
#include <span>
#include <vector>

#include "linalg/sparse_rows.hpp"
#include "loxia/model.hpp"
#include "support/interval.hpp"

namespace loxia {

class Cone;
using ConePtr = std::shared_ptr<const Cone>;

/// An exact, smaller description of a cone whose members are known to lie on one of its faces.
struct Face {
  struct Limit {
    int member = 0;
    Interval range;
  };
  std::vector<Limit> limits;  ///< Linear conditions on single members.
  std::vector<int> members;   ///< If any, they lie in a smaller cone of the same kind.

  void clear() {
    limits.clear();
    members.clear();
  }
};

/// Some scalings of the members map a cone onto itself, as (a r, b s, sqrt(a b) t) does for
/// 2 r s >= |t|^2. They have a few free exponents e, and one member's factor is
/// 2^(share e[first] + (1 - share) e[second]).
struct MemberScale {
  int first = 0;
  int second = 0;
  double share = 0.5;
};

/// A primitive cone K of the standard form, with all that the algorithms need to know about it.
/// Cones are immutable. K* is the dual cone under the plain inner product.
///
/// A ray is a point of K*, as a sparse row over the members; functions append rays to `rays`.
class Cone {
 public:
  virtual ~Cone() = default;

  /// Never a dual kind. It is for code that is about one kind of cone; other code asks for one of
  /// the properties below.
  virtual ConeKind kind() const = 0;
  virtual int size() const = 0;
  /// The parameter that its barrier and its dual depend on, as the exponent a of a power cone. Zero
  /// if there is none.
  virtual double exponent() const = 0;

  /// If K bounds the Euclidean norm of its last members by one head, r >= |t|, or by two,
  /// 2 r s >= |t|^2: that count. Otherwise zero. Such a cone is a sum of squares, and has an
  /// extended formulation with a small cone for each.
  virtual int norm_heads() const = 0;
  /// Whether a member without a `direction` may change its sign, and move towards zero, within K.
  virtual bool bounds_magnitudes() const = 0;
  /// Whether `tighten` is exact when all members but one are constant.
  virtual bool tightens_exactly() const = 0;
  /// Whether its boundary has unbounded slopes, so that a point with a small residual may still
  /// have a large `violation`.
  virtual bool is_steep() const = 0;
  /// The counted work of one call of `separate`.
  virtual double separation_work() const { return 10.0 * size(); }

  /// Whether y is in K, however much its members differ in size.
  virtual bool contains(std::span<const double> y) const { return violation(y) == 0; }
  /// The absolute violation of y; zero inside K.
  virtual double violation(std::span<const double> y) const = 0;
  /// +1 if raising this member never leaves K, -1 if lowering it never does, else 0.
  virtual int direction(int member) const = 0;

  /// The scalings of its members that map K onto itself have this many free exponents. Those of an
  /// exponential cone also move t by s times the logarithm of r's factor over s's.
  virtual int scale_count() const = 0;
  virtual MemberScale member_scale(int member) const = 0;
  /// Calls visit(member, exponent) for the first member that each exponent scales alone. These
  /// heads are never negative in K, and their sizes limit those of the other members.
  template <class Visit>
  void for_each_head(Visit visit) const {
    for (int member = 0, next = 0; next < scale_count(); ++member) {
      const MemberScale scale = member_scale(member);
      if (scale.first == next && scale.second == next) visit(member, next++);
    }
  }

  /// Moves z to a nearby point of K*, and leaves a point of K* as it is.
  virtual void project_dual(std::span<double> z) const = 0;
  /// Fixed extreme rays that give a first outer approximation.
  virtual void initial_rays(SparseRows& rays) const = 0;
  /// Splits z into extreme rays of K*, whose cuts together imply that of z. They sum to the
  /// projection of z onto K*, except for multiples of unit rays that `initial_rays` already gives.
  virtual void extreme_rays(std::span<const double> z, SparseRows& rays) const = 0;
  /// Extreme rays z with z'y < 0, none if y is in K. Each has entries of order one.
  virtual void separate(std::span<const double> y, SparseRows& rays) const = 0;
  /// The same, for members known to stay within `ranges`, which may point to a better tangent.
  virtual void separate_within(std::span<const Interval> /*ranges*/, std::span<const double> y,
                               SparseRows& rays) const {
    separate(y, rays);
  }

  /// Narrows the ranges of the members to what membership of K implies. A crossed range means that
  /// no point of K is in the box.
  virtual void tighten(std::span<Interval> y) const = 0;
  /// Finds the face that members within these ranges are confined to; false if it is all of K. A
  /// member that K needs nonnegative counts as zero if its upper limit is at most zero; zero
  /// members in a norm are dropped. Apply it again to what is left.
  virtual bool find_face(std::span<const Interval> y, Face& face) const = 0;
  /// Extends the multipliers z of a face to multipliers of K; y are the ranges that gave the face.
  /// A member that is confined to zero adds nothing to z'y, so its entry is raised until z is in
  /// K*. That may be impossible: then returns false, with z a point of K* that approximates it.
  virtual bool complete_dual(std::span<const Interval> y, std::span<double> z) const = 0;
};

/// (r, t): r >= |t|, with size >= 1.
ConePtr second_order_cone(int size);
/// (r, s, t): 2 r s >= |t|^2 and r, s >= 0, with size >= 2.
ConePtr rotated_cone(int size);
/// (r, s, t): r >= s exp(t / s).
ConePtr exponential_cone();
/// (p, q, t): p^a q^(1 - a) >= |t|, with 0 < a < 1.
ConePtr power_cone(double exponent);
/// The lower triangle row by row, with the off-diagonal entries times sqrt 2.
ConePtr psd_cone(int order);

}  // namespace loxia
