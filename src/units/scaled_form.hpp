#pragma once

#include <span>
#include <vector>

#include "units/clean_form.hpp"
#include "units/units.hpp"

namespace loxia {

/// A model in units of our own choosing, and the way back to the user's.
class ScaledForm {
 public:
  ScaledForm(const CleanForm& clean, Units units);

  const Problem& problem() const { return problem_; }
  const Units& units() const { return units_; }
  const StandardForm& form() const { return clean_.form(); }
  /// The model's objective, as one to minimize, is this multiple of the problem's.
  double objective_unit() const;

  /// These map as many columns as they are given. NaN stays NaN.
  std::vector<double> scaled_point(std::span<const double> x) const;
  std::vector<double> model_point(std::span<const double> x) const;
  std::vector<double> model_ray(std::span<const double> ray) const;

  /// The removed entries that are not round-off after all, as their terms matter in these units.
  /// With a `ray` of this problem, the terms are taken along that ray, where they grow without end.
  std::vector<LineEntry> mistaken_round_off(std::span<const double> ray = {}) const;
  /// Whether estimated units are plainly wrong, so that tolerances mean nothing in them: one unit
  /// of a column moves the objective by 1e13, or it takes 1e13 units to move it at all.
  bool has_absurd_units() const;

  /// Rewrites a row over the model's variables, in a unit of its own.
  void scale_row(std::vector<Entry>& entries, double& lower, double& upper) const;

  /// The model's duals, from multipliers for the problem's rows, members and bounds.
  Duals model_duals(std::vector<double> rows, std::vector<double> members,
                    std::vector<double> bounds) const;

 private:
  int scale_entries(std::vector<Entry>& entries) const;
  void add_scaled_cone(const Problem& given, int cone);
  double member_factor(int cone, int member) const;
  double shear(int cone) const;

  const CleanForm& clean_;
  Units units_;
  Problem problem_;
  std::vector<int> row_exponents_;
};

}  // namespace loxia
