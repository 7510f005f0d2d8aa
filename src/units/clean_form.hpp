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
  /// `known_data` are entries that an earlier form took for round-off, and that proved to matter.
  explicit CleanForm(const StandardForm& form, std::span<const LineEntry> known_data = {})
      : form_(form),
        problem_(form.problem()),
        removed_rows_(remove_round_off_rows(problem_)),
        hyperbolic_(problem_),
        removed_entries_(remove_round_off_entries(problem_, known_data)) {
    if (!removed_entries_.empty()) uncovered_.emplace(problem_);
  }

  const StandardForm& form() const { return form_; }
  const Problem& problem() const { return problem_; }
  int removed_rows() const { return removed_rows_; }
  std::span<const LineEntry> removed_entries() const { return removed_entries_; }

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
  int removed_rows_;
  /// The cones are rewritten before entries are removed. In the members r + s and r - s, a small s
  /// looks like round-off, but it is data: the rewrite makes it a head of its own.
  HyperbolicCones hyperbolic_;
  std::vector<LineEntry> removed_entries_;
  std::optional<HyperbolicCones> uncovered_;  ///< Cones that show only once round-off is removed.
};

}  // namespace loxia
