#pragma once

#include <optional>
#include <span>
#include <stdexcept>
#include <string_view>
#include <vector>

#include "context/environment.hpp"
#include "presolve/presolve.hpp"

namespace loxia {

/// A step of the solver has cut off the known point.
class LostPoint : public std::runtime_error {
 public:
  /// `culprit` completes "the point was cut off by".
  explicit LostPoint(std::string_view culprit);
};

/// The feasible point of the option `debug_solution`, in the columns of one problem. Until the
/// incumbent is as good, no step may cut it off; each `require_` function throws `LostPoint` if one
/// has.
class KnownPoint {
 public:
  /// The best point with the integers of x, if the conic solver finds one.
  static std::optional<KnownPoint> complete(const Problem& problem, std::span<const double> x,
                                            const Stop& stop);

  /// The best point with the same integers in a presolved form of the problem. None if presolve has
  /// lost it: if those integers are now proved infeasible, or to give a worse objective.
  std::optional<KnownPoint> after(const Presolved& presolved, const Stop& stop) const;
  /// The same point in a problem that has further columns.
  KnownPoint lifted(const Problem& problem, std::vector<double> x) const;

  std::span<const double> x() const { return x_; }
  /// Whether a bound of this value, over a set that holds the point, is false.
  bool refutes(double bound) const;
  bool has_integers_within(std::span<const double> lower, std::span<const double> upper) const;
  bool lies_within(std::span<const double> lower, std::span<const double> upper) const;

  /// The cut entries'x >= lower.
  void require_cut(SparseView entries, double lower, std::string_view culprit) const;

 private:
  KnownPoint(const Problem& problem, std::vector<double> x, double objective, bool is_whole);

  std::vector<char> integer_;
  std::vector<double> x_;
  double objective_;
  bool is_whole_;  ///< False if only the integers could be carried over.
};

/// Carries the environment's known point, if it has one, over to `presolved`. Dual reductions may
/// drop it in favour of another; `presolved` is then made again without them.
std::optional<KnownPoint> follow_presolve(const Problem& problem, const Environment& environment,
                                          Presolved& presolved);

}  // namespace loxia
