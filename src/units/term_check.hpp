#pragma once

#include <span>

#include "units/scaled_form.hpp"

namespace loxia {

/// Whether x holds each constraint relative to that constraint's own terms: it would hold exactly
/// if its continuous terms were off by `tolerance` of their size. A value counts as at least its
/// column's floor, and whole-numbered terms and constants count up to one. The integers of x must
/// be whole, and its values within their bounds.
bool holds_on_its_terms(const ScaledForm& scaled, std::span<const double> x, double tolerance);

/// The same for one row over the scaled columns.
bool holds_on_its_terms(const ScaledForm& scaled, SparseView row, Interval limits,
                        std::span<const double> x, double tolerance);

}  // namespace loxia
