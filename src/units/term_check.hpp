#pragma once

#include <span>

#include "units/scaled_form.hpp"

namespace loxia {

struct TermTolerance {
  double share = 0;        ///< Of its size, by which a continuous term may be off.
  double floor_share = 1;  ///< A value counts as at least this share of its column's floor.
};

/// Whether x holds each constraint relative to that constraint's own terms: it would hold exactly
/// if its continuous terms were off by the tolerance. Whole-numbered terms and constants count up
/// to one. The integers of x must be whole, and its values within their bounds.
bool holds_on_its_terms(const ScaledForm& scaled, std::span<const double> x,
                        TermTolerance tolerance);

/// The same for one row over the scaled columns.
bool holds_on_its_terms(const ScaledForm& scaled, SparseView row, Interval limits,
                        std::span<const double> x, TermTolerance tolerance);

}  // namespace loxia
