#pragma once

// Tolerances that more than one folder relies on. The limits on a returned point are
// `kFeasibilityLimits` in loxia/check.hpp.
namespace loxia::tolerance {

/// What we aim at for rows, bounds and cones, and the accuracy asked of a conic solve.
inline constexpr double kFeasibility = 1e-8;
/// A value this close to an integer counts as one.
inline constexpr double kIntegrality = 1e-6;
/// By how much, relative to 1 + |limit|, arithmetic on bounds must miss a limit to prove
/// infeasibility.
inline constexpr double kInfeasibility = 1e-7;
/// Round-off: a sum this small beside its largest term has cancelled.
inline constexpr double kCancellation = 1e-12;
/// A few units in the last place of a sum, relative to the magnitudes of its terms.
inline constexpr double kLastPlaces = 1e-15;

/// Added to |objective| in the denominator of the relative gap.
inline constexpr double kGapShift = 1e-5;
/// Whole numbers up to this size are exact, and so are short sums of them.
inline constexpr double kLargestWhole = 0x1p50;

/// A derived bound beyond this is too unreliable to use.
inline constexpr double kHugeBound = 1e12;

}  // namespace loxia::tolerance
