#pragma once

#include <functional>
#include <span>
#include <vector>

#include "context/environment.hpp"
#include "context/incumbent.hpp"
#include "loxia/mip_solver.hpp"
#include "oa/refiner.hpp"

namespace loxia {

/// The outer approximation that a `MipSolver` holds: the linear part of a lifted problem, and all
/// constraints added since. Points and objective values are those of the lifted problem.
class OuterModel {
 public:
  /// `magnitude` is a guess at the optimal value, or infinite.
  OuterModel(const Problem& lifted, double magnitude, MipSolver& solver,
             const Environment& environment);

  /// The solver sees additions at its next solve.
  void add(const Refinement& refinement);
  /// `rows` is the incumbent's list, which only grows.
  void take_lazy_rows(std::span<const LazyRow> rows);

  /// The cut as a lazy row for the solver.
  Row to_row(const Cut& cut) const;

  /// A malformed answer counts as a failure. The bound is infinite if the model is infeasible.
  MipSolution solve(MipSettings settings, const MipCallbacks& callbacks);

  /// Cuts off rays of the LP relaxation until it is bounded. False if there was no ray to cut off,
  /// or one remains.
  bool cut_off_rays(const std::function<std::vector<Cut>(std::span<const double>)>& ray_cuts);

 private:
  void add_row(SparseView entries, double lower, double upper);
  double safe_lower(const Cut& cut) const;
  void update_solver();
  MipCallbacks in_solver_terms(const MipCallbacks& callbacks, Statistic& inside_callbacks) const;
  std::vector<double> padded(std::vector<double> x) const;
  bool is_point(std::span<const double> x) const;

  const Problem& lifted_;
  MipSolver& solver_;
  const Environment& environment_;
  Statistic& counter_;
  double objective_scale_;
  Model model_;
  bool contradictory_ = false;  ///< A row or a bound cannot hold by itself.
  bool loaded_ = false;
  std::size_t rows_sent_ = 0;
  std::size_t cones_sent_ = 0;
  std::size_t lazy_rows_taken_ = 0;
};

}  // namespace loxia
