#include "context/scaled_incumbent.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "context/polish.hpp"
#include "linalg/dense_kernels.hpp"
#include "support/tolerances.hpp"

namespace loxia {
namespace {

// Tolerances relative to a constraint's terms. A point within `kCleanMiss` is clean, and needs no
// polish if it also meets the absolute limits. One within `kPolishableMiss` is worth polishing, but
// none is accepted beyond `kLargestMiss`.
constexpr TermTolerance kCleanMiss{5e-8};
constexpr TermTolerance kLargestMiss{1e-6};
constexpr TermTolerance kPolishableMiss{1e-3};
/// Guessed units may be far too coarse, so there the columns' floors add much less to the
/// tolerance.
constexpr TermTolerance kCleanMissInGuessedUnits{5e-8, 1e-5};
constexpr TermTolerance kLargestMissInGuessedUnits{1e-6, 1e-5};
/// Far enough along a level direction, any miss is small beside the terms. So a point with a value
/// above this, in units where values should be near one, must meet the absolute limits.
constexpr double kRunawayValue = 1e8;
/// A quadratic objective has cancelled if its terms are this many times its linear part. A point
/// may then undercut the objective's convex form by this share of that form or that part.
constexpr double kCancelledProducts = 1e9;
constexpr double kHarmlessGain = 1e-5;
constexpr int kMostPolishSteps = 6;
/// Polishing ends once more than this many clean points have missed the absolute limits. The terms
/// are then taken to be too large for those limits to be met in floating point.
constexpr int kMostCleanPoints = 2;

}  // namespace

ScaledIncumbent::ScaledIncumbent(ModelIncumbent& parent, const ScaledForm& scaled, const Stop& stop)
    : parent_(parent),
      scaled_(scaled),
      stop_(stop),
      point_(with_added_integers(scaled.scaled_point(parent.point()))) {}

// x with its integers rounded, its other values clamped to their bounds, and any missing columns of
// the standard form filled in. Nothing if a value is not finite, or far outside its bounds.
std::optional<std::vector<double>> ScaledIncumbent::whole_point(std::span<const double> x) const {
  const Problem& problem = scaled_.problem();
  if (!std::ranges::all_of(x, [](double value) { return std::isfinite(value); }))
    return std::nullopt;
  std::vector<double> point(x.begin(), x.end());
  const auto clamp = [&](int j, Interval bounds) {
    const double value =
        std::exchange(point[j], std::min(std::max(point[j], bounds.lower), bounds.upper));
    return std::abs(point[j] - value) <= kPolishableMiss.share * (1 + std::abs(value));
  };
  for (int j = 0; j < std::ssize(x); ++j) {
    if (problem.integer[j]) {
      point[j] = std::round(x[j]);
    } else if (!clamp(j, {problem.lower[j], problem.upper[j]})) {
      return std::nullopt;
    }
  }
  if (std::ssize(point) < problem.column_count()) point = completed(std::move(point));
  for (const Condition& condition : problem.conditions) {
    if (!condition.is_triggered(point, point)) continue;
    const int j = condition.column;
    const double gap = std::max(problem.lower[j] - condition.range.upper,
                                condition.range.lower - problem.upper[j]);
    if (gap > kCleanMiss.share * std::abs(point[j])) return std::nullopt;
    if (!clamp(j, condition.range)) return std::nullopt;
  }
  return point;
}

std::vector<double> ScaledIncumbent::completed(std::vector<double> point) const {
  const std::vector<double> all =
      scaled_.scaled_point(scaled_.form().completed(scaled_.model_point(point)));
  point.insert(point.end(), all.begin() + std::ssize(point), all.end());
  return point;
}

// Those who read `point` need every integer, and the user's point lacks those of the lowering.
std::vector<double> ScaledIncumbent::with_added_integers(std::vector<double> point) const {
  const bool is_short = !point.empty() && std::ssize(point) < scaled_.form().branching_count();
  return is_short ? completed(std::move(point)) : point;
}

std::vector<double> ScaledIncumbent::user_point(std::span<const double> x) const {
  return scaled_.form().restored(scaled_.model_point(x));
}

// Round-off leaves a singular matrix slightly indefinite. A point that goes far along a level
// direction can gain any amount by that, but is no better for the convex objective that was meant.
bool ScaledIncumbent::gains_by_round_off(const CheckedPoint& point) const {
  const Model& model = parent_.model();
  const std::vector<double>& x = point.solution.x;
  double products = 0;
  for (const auto& [first, second, coefficient] : model.quadratic_terms())
    products += std::abs(coefficient * x[first] * x[second]);
  if (products == 0) return false;
  double linear = 0;
  for (std::size_t j = 0; j < x.size(); ++j) linear += model.variables()[j].cost * x[j];
  linear = std::abs(linear) + std::abs(model.objective_constant());
  if (linear < tolerance::kFeasibility || products < kCancelledProducts * linear) return false;
  const StandardForm& form = scaled_.form();
  const double convex = form.problem().objective(form.completed(x));
  return convex - point.value > kHarmlessGain * std::max(linear, std::abs(convex));
}

std::optional<CheckedPoint> ScaledIncumbent::checked(std::span<const double> x,
                                                     TermTolerance tolerance) const {
  if (!holds_on_its_terms(scaled_, x, tolerance)) return std::nullopt;
  std::optional<CheckedPoint> point = parent_.checked(user_point(x));
  if (!point) return point;
  const bool ran_away = !point->is_within_limits() && dense::max_norm(x) > kRunawayValue;
  return ran_away || gains_by_round_off(*point) ? std::nullopt : point;
}

// Polishes x until it is clean and also meets the absolute limits. Failing that, returns the last
// acceptable point on the way, clean if any was. With `only_for_pool`, a point whose objective is
// too poor for the pool is not polished.
std::optional<CheckedPoint> ScaledIncumbent::polished(std::span<const double> x,
                                                      bool only_for_pool) const {
  std::optional<std::vector<double>> point = whole_point(x);
  if (!point) return std::nullopt;
  const bool is_guessed = scaled_.units().is_guessed;
  const TermTolerance clean = is_guessed ? kCleanMissInGuessedUnits : kCleanMiss;
  const TermTolerance largest = is_guessed ? kLargestMissInGuessedUnits : kLargestMiss;
  std::optional<CheckedPoint> best = checked(*point, clean);
  if (best && best->is_within_limits()) return best;
  if (!holds_on_its_terms(scaled_, *point, kPolishableMiss)) return std::nullopt;
  int clean_points = best ? 1 : 0;
  if (!best) best = checked(*point, largest);
  if (only_for_pool && !parent_.has_use_for(user_point(*point))) return best;

  Polish polish(scaled_.problem(), scaled_.form().first_objective_cone());
  std::vector<double> mended = *point;
  for (int step = 0; step < kMostPolishSteps && polish.step_linearly(mended, stop_); ++step) {
    std::optional<CheckedPoint> next = checked(mended, clean);
    if (next && next->is_within_limits()) return next;
  }
  for (int step = 0; step < kMostPolishSteps && polish.step(*point, stop_); ++step) {
    std::optional<CheckedPoint> next = checked(*point, clean);
    if (next && (next->is_within_limits() || ++clean_points > kMostCleanPoints)) return next;
    if (!next && clean_points == 0) next = checked(*point, largest);
    if (next) best = std::move(next);
  }
  return best;
}

Verdict ScaledIncumbent::offer(std::span<const double> x, std::string_view source) {
  std::optional<CheckedPoint> point = polished(x, true);
  if (!point) return Verdict::Infeasible;
  const std::vector<double> scaled = scaled_.scaled_point(point->solution.x);
  const auto holds = [&](LazyRow row) {
    scaled_.scale_row(row.entries, row.lower, row.upper);
    return holds_on_its_terms(scaled_, row.entries, {row.lower, row.upper}, scaled, kLargestMiss);
  };
  const Verdict verdict = parent_.offer(std::move(*point), source, holds);
  if (verdict == Verdict::Improved) point_ = with_added_integers(scaled);
  return verdict;
}

// Other threads call this, so it must not look at the pool.
std::optional<double> ScaledIncumbent::evaluate(std::span<const double> x) const {
  const std::optional<CheckedPoint> point = polished(x, false);
  return point ? std::optional(point->value / scaled_.objective_unit()) : std::nullopt;
}

std::span<const LazyRow> ScaledIncumbent::lazy_rows() {
  for (LazyRow row : parent_.lazy_rows().subspan(lazy_rows_.size())) {
    scaled_.scale_row(row.entries, row.lower, row.upper);
    lazy_rows_.push_back(std::move(row));
  }
  return lazy_rows_;
}

}  // namespace loxia
