#pragma once

#include <optional>
#include <span>

#include "model/standard_form.hpp"
#include "units/hyperbolic_cones.hpp"
#include "units/round_off.hpp"

namespace loxia {

/// A standard form made fit for scaling: without its round-off, and with hyperbolic cones as
/// rotated ones. Columns, rows and members keep their numbers.
class CleanForm {
 public:
  explicit CleanForm(const StandardForm& form)
      : form_(form),
        problem_(form.problem()),
        hyperbolic_(problem_),
        round_off_(remove_round_off(problem_)) {
    if (round_off_.entries > 0) uncovered_.emplace(problem_);
  }

  const StandardForm& form() const { return form_; }
  const Problem& problem() const { return problem_; }
  RoundOffCount round_off() const { return round_off_; }

  /// The model's duals, from multipliers for the problem's rows, members and bounds.
  Duals model_duals(std::vector<double> rows, std::vector<double> members,
                    std::span<const double> bounds) const {
    if (uncovered_) uncovered_->restore(rows, members);
    hyperbolic_.restore(rows, members);
    return form_.model_duals(rows, members, bounds);
  }

 private:
  const StandardForm& form_;
  Problem problem_;
  /// These come first: in the members r + s and r - s, an s that looks like round-off is data.
  HyperbolicCones hyperbolic_;
  RoundOffCount round_off_;
  std::optional<HyperbolicCones> uncovered_;  ///< Those that round-off had hidden.
};

}  // namespace loxia
