#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "conic/smooth/quadratic_kkt.hpp"
#include "conic/smooth/smooth_form.hpp"

namespace loxia::conic {

/// Mehrotra's predictor-corrector method for a sparse quadratic program, with the Hessian in its
/// Newton equations. It only takes steps, and does not converge if there is no optimum.
class QuadraticInteriorPoint {
 public:
  /// `limits` are those of the form's constraints. Both must outlive this. Where many points are
  /// optimal, it heads for one within about 1 / sqrt(damping) of the origin, or else for a near
  /// one.
  QuadraticInteriorPoint(const SmoothForm& form, std::span<const Interval> limits, double damping);

  /// Each is false if stopped, or if there is no step to take.
  bool start(const Stop& stop);
  bool step(const Stop& stop);

  /// The largest of the relative gap and the relative residuals.
  double error() const { return error_; }
  const std::vector<double>& point() const { return x_; }
  /// By constraint: positive on a lower limit and negative on an upper one.
  const std::vector<double>& multipliers() const { return y_; }
  std::int64_t work() const { return work_ + kkt_.work(); }

 private:
  /// One limit of an inequality: sign * (value - limit) = s >= 0, with the multiplier z.
  struct Side {
    int constraint = 0;
    double sign = 1;
    double limit = 0;
    double s = 1;
    double z = 1;
    double miss = 0;    ///< sign * (value - limit) - s.
    double target = 0;  ///< For z ds + s dz.
    double ds = 0;
    double dz = 0;
  };

  bool is_equation(int constraint) const { return limits_[constraint].is_constant(); }
  void measure();
  /// The mean of s z after a step of this length.
  double mean_product(double length) const;
  /// `mu` is the weight of the barrier: the present one, and then the one that the step aims at.
  bool factor(double mu, const Stop& stop);
  void find_direction(double mu);
  double longest_step() const;

  const SmoothForm& form_;
  std::span<const Interval> limits_;
  double damping_;
  int columns_;
  std::vector<int> rows_;  ///< The constraints in the border: all but the bounds with a range.
  QuadraticKkt kkt_;
  std::vector<Side> sides_;

  std::vector<double> x_;
  std::vector<double> y_;
  SmoothFunction::Value at_;
  std::vector<double> values_;  ///< Of the constraints.
  std::vector<double> dual_residual_;
  double error_ = kInfinity;

  std::vector<double> weights_;  ///< For each constraint, the sum of z / s.
  std::vector<double> pulls_;
  std::vector<double> direction_;  ///< dx, and then minus the change of each row's multiplier.
  std::int64_t work_ = 0;
};

}  // namespace loxia::conic
