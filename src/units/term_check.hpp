#pragma once

#include <span>

#include "units/scaled_form.hpp"

namespace loxia {

struct TermTolerance {
  double share = 0;        ///< A continuous term may be off by this share of its size.
  double floor_share = 1;  ///< The share of its column's floor that is added to a value's size.
};

/// Whether x satisfies each constraint relative to that constraint's own terms: it would do so
/// exactly if its continuous terms were off by the tolerance. An absolute test would pass any point
/// on a row of tiny terms. Integer terms and constants add at most `floor_share` to the size of the
/// terms, so that a big-M cannot excuse a violation. The integers of x must be whole, and its
/// values within their bounds.
bool holds_on_its_terms(const ScaledForm& scaled, std::span<const double> x,
                        TermTolerance tolerance);

/// The same for one row over the scaled columns.
bool holds_on_its_terms(const ScaledForm& scaled, SparseView row, Interval limits,
                        std::span<const double> x, TermTolerance tolerance);

}  // namespace loxia
