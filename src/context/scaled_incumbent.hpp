#pragma once

#include "context/incumbent.hpp"
#include "context/model_incumbent.hpp"
#include "units/term_check.hpp"

namespace loxia {

/// The incumbent of a model, seen from its scaled form. It lets a point through only if that holds
/// each constraint relative to its terms, and first polishes one that is merely near.
///
/// It takes points of the scaled problem, or of the model's variables in the problem's units.
class ScaledIncumbent final : public Incumbent {
 public:
  ScaledIncumbent(ModelIncumbent& parent, const ScaledForm& scaled, const Stop& stop);

  Verdict offer(std::span<const double> x, std::string_view source) override;
  std::optional<double> evaluate(std::span<const double> x) const override;
  double value() const override { return parent_.value() / scaled_.objective_unit(); }
  std::span<const double> point() const override { return point_; }
  bool has_lazy_rows() const override { return parent_.has_lazy_rows(); }
  std::span<const LazyRow> lazy_rows() override;

 private:
  std::optional<std::vector<double>> whole_point(std::span<const double> x) const;
  std::vector<double> completed(std::vector<double> point) const;
  std::vector<double> with_added_integers(std::vector<double> point) const;
  std::vector<double> user_point(std::span<const double> x) const;
  bool gains_by_round_off(const CheckedPoint& point) const;
  std::optional<CheckedPoint> checked(std::span<const double> x, TermTolerance tolerance) const;
  std::optional<CheckedPoint> polished(std::span<const double> x, bool only_for_pool) const;

  ModelIncumbent& parent_;
  const ScaledForm& scaled_;
  const Stop& stop_;
  std::vector<double> point_;
  std::vector<LazyRow> lazy_rows_;
};

}  // namespace loxia
