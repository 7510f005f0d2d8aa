#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "loxia/model.hpp"

namespace loxia {

/// Consecutive rows of a `ConicProblem` that lie in one cone:
///
///   SecondOrder  (r, t): r >= |t|
///   Exponential  (r, s, t): r >= s exp(t / s), the reverse of Clarabel's and SCS's order
///   Power        (p, q, t): p^exponent q^(1 - exponent) >= |t|
///   Psd          the lower triangle row by row, with the off-diagonal entries times sqrt 2
///
/// No other kind occurs.
struct ConicBlock {
  ConeKind kind = ConeKind::SecondOrder;
  int size = 0;  ///< Its number of rows.
  double exponent = 0;
};

/// Minimize c'x subject to A x + s = b with s in K. The dual is to maximize -b'z subject to
/// A'z + c = 0 with z in K*. The rows of K are the zero ones, the nonnegative ones, then `cones`.
struct ConicProblem {
  std::vector<double> c;
  std::vector<double> b;

  /// A in compressed sparse columns, with ascending rows in each.
  std::vector<int> column_start;
  std::vector<int> row_index;
  std::vector<double> values;

  int zero_rows = 0;
  int nonnegative_rows = 0;
  std::vector<ConicBlock> cones;
};

struct ConicSettings {
  double tolerance = 1e-8;        ///< For the residuals and the gap.
  double time_limit = kInfinity;  ///< Seconds that are left.
  int iteration_limit = 200;      ///< Meant for an interior-point method.
  std::function<bool()> stop;     ///< If set, true asks the solver to return at once.
};

enum class ConicStatus {
  Optimal,     ///< `x`, `s` and `z` solve the problem and its dual.
  Infeasible,  ///< `z` is in K*, with A'z = 0 and b'z < 0.
  Unbounded,   ///< `s` is in K, with A x + s = 0 and c'x < 0.
  Limit,       ///< Stopped early; the vectors are the best so far.
  Failed,      ///< Numerical trouble; the vectors are the best so far.
};

/// A vector that the solver does not have stays empty.
struct ConicSolution {
  ConicStatus status = ConicStatus::Failed;
  std::vector<double> x;
  std::vector<double> s;
  std::vector<double> z;
  int iterations = 0;
};

/// A solver for continuous conic problems, to be set as `Hooks::conic_solver`. Loxia checks every
/// answer itself, so a wrong or inexact one costs time but never makes a result false. An exception
/// ends the solve and reaches the caller.
class ConicSolver {
 public:
  virtual ~ConicSolver() = default;

  /// For messages.
  virtual std::string name() const = 0;
  /// Asked for the kinds of `ConicBlock` only.
  virtual bool supports(ConeKind kind) const = 0;
  /// With more than one thread, calls may overlap.
  virtual ConicSolution solve(const ConicProblem& problem, const ConicSettings& settings) = 0;
};

/// Loxia's own interior-point method. Its `solve` throws `InputError` for a malformed problem.
std::shared_ptr<ConicSolver> builtin_conic_solver();

}  // namespace loxia
