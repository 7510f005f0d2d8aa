#pragma once

#include <cmath>
#include <cstdint>
#include <iterator>

// The tolerances and tuning constants of the simplex method.
namespace loxia::simplex {

// Factorization.

/// A computed entry this small is round-off, and is dropped.
inline constexpr double kDropTolerance = 1e-14;
inline bool significant(double value) { return std::abs(value) > kDropTolerance; }
/// What an LU pivot must reach.
struct PivotRule {
  double threshold = 0;  ///< As a share of the largest entry in its row.
  double least = 0;      ///< A basis that needs a smaller pivot is singular.
};
inline constexpr PivotRule kUsualPivots{0.1, 1e-13};
inline constexpr PivotRule kCarefulPivots{0.7, 1e-11};
/// After numerical trouble, this many factorizations use the careful rule.
inline constexpr int kCarefulFactorizations = 8;
/// Once the Markowitz search has a usable pivot, it ends after this many rows and columns.
inline constexpr int kMarkowitzCandidates = 3;
/// Elimination turns dense when this share of the remaining matrix is nonzero.
inline constexpr double kDenseShare = 0.4;
/// A solve stops marking nonzeros after this many additions per entry of its vector.
inline constexpr double kMarkingShare = 0.3;
/// A list with at least `kLongList` entries is copied into dense blocks, if on average those hold
/// at least `kLeastEntriesPerBlock` of them.
inline constexpr int kLongList = 20;
inline constexpr double kLeastEntriesPerBlock = 2;
inline constexpr int kMaxUpdates = 250;
inline constexpr int kCarefulMaxUpdates = 10;
/// Factors that have used up this share of their life are renewed before a basis is saved.
inline constexpr double kWearAtSave = 0.2;

// Pivots.

/// A row with larger entries is scaled down.
inline constexpr double kLargeEntry = 16;
/// A tableau entry up to `kZeroPivot` is taken for zero when a ray is judged. One up to
/// `kLeastPivot` is never a pivot, not even as a last resort.
inline constexpr double kZeroPivot = 1e-9;
inline constexpr double kLeastPivot = 1e-11;
/// A smaller pivot is taken only if there is no other, and only from a fresh factorization.
inline constexpr double kSmallPivot = 1e-6;
/// A pivot is computed twice, from its row and from its column. If the two differ by more than the
/// share `kPivotDrift`, the factors are renewed. If with fresh factors they differ by more than
/// `kPivotNoise`, the pivot is mere round-off.
inline constexpr double kPivotDrift = 1e-8;
inline constexpr double kPivotNoise = 1e-3;
/// The share of a feasibility tolerance that a Harris ratio test may use up.
inline constexpr double kHarrisShare = 0.25;
/// A long step ends at an earlier breakpoint rather than on a pivot below this share of the largest
/// that it has passed. Pivots above one count as one.
inline constexpr double kLongStepPivotShare = 0.1;

// Pricing.

/// Steepest edge is used while the mean run has more than `kLongRun` pivots. The last run has the
/// share `kRunWeight` in that mean.
inline constexpr double kLongRun = 200;
inline constexpr double kRunWeight = 0.1;
inline constexpr double kLeastEdgeWeight = 1e-4;
/// In Devex, a dual weight shrinks by this factor in each pivot that touches it.
inline constexpr double kWeightDecay = 0.9;
inline constexpr double kLeastWeight = 1e-6;
/// Primal weights are reset once they grow beyond this.
inline constexpr double kMaxDevexWeight = 1e8;
/// With more than `kShortlistFrom` infeasible variables, pricing looks only at a shortlist of the
/// best. That is dropped once none on it scores above `kShortlistShare` of the best one left out.
inline constexpr int kShortlistFrom = 600;
inline constexpr int kShortlistLength = 64;
inline constexpr double kShortlistShare = 0.5;

// Accuracy.

/// A residual is corrected once it exceeds this share of the feasibility tolerance...
inline constexpr double kResidualShare = 0.01;
/// ...plus this share of the sum of its terms' sizes.
inline constexpr double kRoundOff = 1e-15;
/// A solve drops tiny entries, so a smaller right-hand side is first scaled up to this.
inline constexpr double kLeastRightHandSide = 1e-4;
inline constexpr int kMaxRefinements = 3;
/// After this many pivots, the next factorization is followed by a correction.
inline constexpr int kUncorrectedPivots = 100;

// Degeneracy and giving up.

/// This many pivots in a row without progress are a stall.
inline constexpr int kStallPivots = 40;
inline constexpr double kPerturbation = 5e-7;
/// A solve alternates at most this often between the dual method and the primal clean-up.
inline constexpr int kMaxRounds = 12;
inline constexpr int kMaxRepairs = 30;
/// A solve fails after kPivotAllowance + kPivotsPerVariable * variables attempted pivots.
inline constexpr std::int64_t kPivotAllowance = 5000;
inline constexpr std::int64_t kPivotsPerVariable = 30;

// Counted work, in nanoseconds.

/// One step of a loop over an array.
inline constexpr std::int64_t kEntryWork = 1;
/// One step that branches unpredictably or starts an inner loop.
inline constexpr std::int64_t kVisitWork = 8;
/// One inner loop over a list.
template <class List>
std::int64_t list_work(const List& list) {
  return kVisitWork + kEntryWork * std::ssize(list);
}
/// The work between two looks at the clock.
inline constexpr std::int64_t kPollWork = 200'000;

}  // namespace loxia::simplex
