#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "conic/kkt/constraint_matrix.hpp"
#include "conic/kkt/kkt_matrix.hpp"

namespace loxia::conic {

struct Direction {
  std::vector<double> x;
  std::vector<double> s;
  std::vector<double> z;
  /// What each equation of the factored matrix is missed by. Its leading part is set by `refine`.
  std::vector<double> defect;
  double theta = 0;  ///< How much of the radial direction it holds; see `Embedding`.

  ConePair pair() const { return {s.data(), z.data()}; }
  void add(const Direction& other, double scale);
};

/// The one unknown and equation that the self-dual embedding adds to the Newton equations. They
/// are regular with it even where they are singular without, as for contradictory equations.
struct Embedding {
  /// The right side for theta = 1 has q_x = -x and q_z = -z.
  std::vector<double> x;
  std::vector<double> z;
  Direction radial;  ///< Its solution.
  double pivot = 0;

  /// x'dx - z'dz.
  double product(const Direction& d) const;
  /// Adds the multiple of `radial` for which product(d) + pivot theta + constant = 0.
  void balance(double constant, Direction& d) const;
};

/// Solves the Newton equations
///
///   A'dz = q_x,   A dx + ds = q_z,   dz + P ds = p,   with ds = 0 in place of the last on zero
///   rows.
class KktSolver {
 public:
  /// q_x = scale * x and q_z = scale * z. A null vector is zero.
  struct RightSide {
    const double* x = nullptr;
    const double* z = nullptr;
    double scale = 0;
    const double* p = nullptr;
    const double* weighted_z = nullptr;  ///< If set, what `weigh` makes of z.
  };
  /// The defects that `refine` accepts, in the dual equations and in the primal ones.
  struct Accuracy {
    double dual = 0;
    double primal = 0;
  };

  /// See `KktMatrix::analyze`.
  void analyze(const ConicProgram& program, const ProductBarrier& barrier, ConstraintMatrix& matrix,
               StructureMemory& structure, KktPath path);
  void strengthen_regularization() { matrix_.strengthen(); }
  /// See `KktMatrix::factor`.
  bool factor(ConePair point, double balance, const Stop& stop);
  /// The part of a solve that depends on z alone, for right sides that share it.
  void weigh(const double* z, std::vector<double>& weighted_z);
  /// One pass through the factors, which are those of a regularized matrix.
  void solve(const RightSide& right, Direction& d);
  /// Improves a direction whose q_x is scale * x, plus the embedding's part if there is one.
  /// Returns the defect that it had, over `accuracy`.
  double refine(const double* x, double scale, const Embedding* embedding, Accuracy accuracy,
                Direction& d);

  void resize(Direction& d) const;
  std::int64_t work() const { return work_; }
  /// How many solves cost as much as one factorization.
  std::int64_t solves_per_factor() const { return matrix_.factor_work() / (solve_work_ + 1); }

 private:
  void reduce(const RightSide& right);
  void expand(const RightSide& right, Direction& d);
  void add_scaling_product(const double* v, double scale, double* out);
  double defect_product(const Direction& a, const Direction& b, Accuracy accuracy) const;
  double defect_size(const Direction& d, Accuracy accuracy) const;

  const ConicProgram* program_ = nullptr;
  const ProductBarrier* barrier_ = nullptr;
  ConstraintMatrix* a_ = nullptr;
  KktMatrix matrix_;
  std::vector<double> reduced_;  ///< The right side, then the solution, for `matrix_`.
  std::vector<double> rows_;
  std::vector<Direction> corrections_;
  std::int64_t solve_work_ = 0;
  std::int64_t work_ = 0;
};

}  // namespace loxia::conic
