#pragma once

#include <memory>
#include <span>
#include <vector>

#include "loxia/conic_solver.hpp"

namespace loxia::conic {

/// One cone's part of a primal-dual pair, or of a direction.
struct ConePair {
  const double* s = nullptr;
  const double* z = nullptr;

  ConePair from(int row) const { return {s + row, z + row}; }
};

/// A logarithmically homogeneous barrier F of a cone, with a primal-dual scaling: a positive
/// definite matrix P with P s = z. The centrality condition z = -mu F'(s) is linearized as
/// dz + P ds = p.
class Barrier {
 public:
  virtual ~Barrier() = default;

  virtual int size() const = 0;
  virtual int degree() const = 0;
  /// The point with e = -F'(e).
  virtual void central_point(double* e) const = 0;

  /// Computes P at `point`, which the functions below must be given as well. False if the point is
  /// not interior.
  virtual bool scale(ConePair point) = 0;
  /// The longest step up to `limit` that stays in K and K*, or a little less.
  virtual double step_length(ConePair point, ConePair direction, double limit) = 0;
  /// The same for a direction with dz + P ds = p, for the p of the last `corrector` since `scale`,
  /// or else for p = -z.
  virtual double newton_step_length(ConePair point, ConePair direction, double limit) {
    return step_length(point, direction, limit);
  }
  /// p = -z - target F'(s) - weight * (the second-order term of `direction`), for the direction
  /// whose step length was asked for last.
  virtual void corrector(ConePair point, ConePair direction, double target, double weight,
                         double* p) = 0;
  /// Whether the point after this step is near enough to the central path at `mu`.
  virtual bool is_centered(ConePair /*point*/, ConePair /*direction*/, double /*step*/,
                           double /*mu*/) const {
    return true;
  }
};

/// A barrier whose scaling is P = diagonal I + sum of sign(k) f_k f_k' over a few terms.
class LowRankBarrier : public Barrier {
 public:
  static constexpr int kMaxTerms = 3;

  /// Whether its cone is self-scaled, so that any interior point is central enough.
  virtual bool is_symmetric() const = 0;
  /// Becomes the barrier of another cone of its kind, and keeps its memory.
  virtual void reshape(const ConicBlock& /*cone*/) {}

  int size() const final { return size_; }
  bool has_diagonal() const { return positive_terms_ < terms_; }
  double diagonal() const { return diagonal_; }
  int terms() const { return terms_; }
  double sign(int term) const { return term < positive_terms_ ? 1 : -1; }
  const double* factor(int term) const { return &factors_[term * size_]; }

 protected:
  LowRankBarrier(int size, int terms, int positive_terms)
      : size_(size), terms_(terms), positive_terms_(positive_terms), factors_(terms * size) {}

  int size_;
  int terms_;
  int positive_terms_;
  double diagonal_ = 0;
  std::vector<double> factors_;
};

}  // namespace loxia::conic
