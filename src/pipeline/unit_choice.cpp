#include "pipeline/unit_choice.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "backends/lp_solver.hpp"
#include "conic/box_solver.hpp"
#include "conic/smooth/quadratic_solver.hpp"
#include "linalg/dense_kernels.hpp"
#include "model/implied_bounds.hpp"
#include "support/last_digits.hpp"
#include "units/evidence.hpp"
#include "units/scaled_form.hpp"
#include "units/shift.hpp"

namespace loxia {
namespace {

constexpr int kMostProbes = 5;
constexpr double kRoughestTolerance = 1e-4;
constexpr double kRoughTolerance = 1e-7;
constexpr double kFineTolerance = 1e-11;
constexpr int kProbeIterations = 60;
/// All probes together get this much counted work, and this much more for each nonzero.
constexpr std::int64_t kProbeWork = 300'000'000;
constexpr std::int64_t kProbeWorkPerNonzero = 3000;
/// Units that move by at most this many bits have settled.
constexpr int kSettledBits = 8;
constexpr double kSteepHead = 1e6;
/// Of a solve that failed, only values that have run this far from one tell anything.
constexpr double kRunaway = 100;
/// Without a finer solve, only values above this tell anything.
constexpr double kLeastRoughValue = 1e-3;
/// Zooming moves the origin to the best point, so that the units magnify its surroundings. The move
/// keeps this many leading bits, in the first zoom and in the second. A continuous column moves
/// only if its distance is at least `kLeastZoomed` of its floor.
constexpr int kZoomBits[] = {12, 24};
constexpr double kLeastZoomed = 1e-3;
/// An origin that is more bits than this above its column's unit would round the constants too
/// much.
constexpr int kFarthestZoomBits = 30;

enum Fallback { kProbed, kAtBestPoint, kZoomed, kZoomedTwice, kAsGiven, kFallbackCount };

bool are_near(const Units& a, const Units& b) {
  const auto near = [](int first, int second) { return std::abs(first - second) <= kSettledBits; };
  const auto all_near = [&](const auto& first, const auto& second) {
    return std::ranges::equal(first, second, near);
  };
  return near(a.objective, b.objective) && all_near(a.columns, b.columns) &&
         std::ranges::equal(a.cones, b.cones, all_near);
}

// Forgets the measured magnitudes that a new origin makes wrong: those of the moved columns, and
// those of the objective and its epigraph columns and cones, which come last.
void forget_moved(const StandardForm& form, std::span<const double> from,
                  std::span<const double> to, Magnitudes& known) {
  for (int j = 0; j < std::ssize(from); ++j) {
    if (from[j] != to[j] || j >= form.variable_count()) known.columns[j] = Magnitudes::kUnknown;
  }
  for (std::vector<double>& scales : std::span(known.cones).subspan(form.first_objective_cone()))
    std::ranges::fill(scales, Magnitudes::kUnknown);
  known.objective = Magnitudes::kUnknown;
  known.is_objective_known = false;
}

// Whether an exponential cone has a huge head at the relaxation's optimum. The data cannot tell
// that, so if the bounds allow it, a rough solve finds out. A continuous problem is skipped, as its
// own solve is that same relaxation.
bool lands_on_steep_exponential(const Problem& problem, std::span<const Interval> bounds,
                                const Environment& environment) {
  std::vector<double> lower;
  std::vector<double> upper;
  for (const Interval range : bounds) {
    lower.push_back(range.lower);
    upper.push_back(range.upper);
  }
  std::vector<int> heads;
  for (const ConeBlock& block : problem.cones) {
    if (block.cone->kind() != ConeKind::Exponential) continue;
    const auto most = [&](int k) {
      return activity_range(problem.members[k], problem.member_constant[k], lower, upper).upper;
    };
    if (most(block.first) > kSteepHead && most(block.first + 2) > std::log(kSteepHead))
      heads.push_back(block.first);
  }
  if (heads.empty() || problem.integer_count() == 0) return false;
  const Timed timed(environment.statistics.counter("relaxation", "units"));
  BoxSolver solver(problem);
  const BoxResult& result = solver.solve(
      problem.lower, problem.upper,
      {.iterations = kProbeIterations, .tolerance = kRoughestTolerance}, environment.stop);
  environment.work += result.work;
  return !result.x.empty() && result.status != BoxStatus::Unbounded &&
         std::ranges::any_of(heads,
                             [&](int k) { return dot(problem.members[k], result.x) > kSteepHead; });
}

bool rows_seem_infeasible(const Problem& problem, const Environment& environment,
                          const Stop& stop) {
  const std::unique_ptr<LpSolver> lp =
      make_simplex_lp(std::vector<double>(problem.cost.size()), problem.lower, problem.upper, {});
  lp->add_rows(problem.rows, problem.row_lower, problem.row_upper);
  const LpStatus status = lp->solve({}, stop);
  environment.work += lp->work();
  return status == LpStatus::Infeasible;
}

// Solves the relaxation at two tolerances, to get `Evidence`. The points are unscaled, but still
// measured from the origin. A value that should not count as evidence is set to zero in the rough
// point, so that the two disagree on it.
class Probe {
 public:
  Probe(const ScaledForm& scaled, const Environment& environment, std::int64_t work_limit) {
    const Problem& problem = scaled.problem();
    Statistic& counter = environment.statistics.counter("relaxation", "units");
    const Timed timed(counter);
    const Stop stop(environment.stop,
                    [&](std::int64_t more) { return environment.work + more > work_limit; });
    is_solved_ = solve_as_quadratic(problem, environment, stop, counter) ||
                 solve_as_cones(problem, environment, stop, counter);
    // Equations that agree only to their round-off can make the finer solve run away.
    if (is_solved_ && dense::max_norm(fine_) > kRunaway * (1 + dense::max_norm(rough_))) {
      fine_ = rough_;
      for (double& value : rough_) value = std::abs(value) > kLeastRoughValue ? value : 0;
    }
    for (std::size_t j = 0; j < fine_.size() && !rough_.empty(); ++j) {
      if (std::abs(fine_[j]) < kFineTolerance) rough_[j] = 0;
    }
    if (!is_solved_) {
      for (double& value : rough_) value = std::abs(value) > kRunaway ? value : 0;
      // So may that of an infeasible problem. Units that followed it would hide the contradiction.
      if (dense::max_norm(rough_) > 0 && rows_seem_infeasible(problem, environment, stop)) {
        rough_.clear();
        fine_.clear();
      }
    }
    rough_ = scaled.model_ray(rough_);
    fine_ = scaled.model_ray(fine_);
  }

  bool has_points() const { return !fine_.empty(); }
  bool is_solved() const { return is_solved_; }
  Evidence evidence() const { return {rough_, fine_}; }

 private:
  bool solve_as_quadratic(const Problem& problem, const Environment& environment, const Stop& stop,
                          Statistic& counter) {
    if (problem.integer_count() > 0 || !environment.techniques.enabled(Technique::QuadraticMethod))
      return false;
    const std::optional<conic::SmoothForm> form = conic::quadratic_form_of(problem);
    if (!form) return false;
    conic::QuadraticPath path =
        conic::follow_quadratic(problem, *form, std::array{kRoughTolerance, kFineTolerance}, stop);
    environment.work += path.work;
    counter.successes += path.iterations;
    // Two points that are the same cannot tell a small value from a zero.
    if (path.points.size() < 2 || path.points[0] == path.points[1]) return false;
    rough_ = std::move(path.points[0]);
    fine_ = std::move(path.points[1]);
    return true;
  }

  bool solve_as_cones(const Problem& problem, const Environment& environment, const Stop& stop,
                      Statistic& counter) {
    BoxSolver solver(problem);
    const auto solve = [&](double tolerance, std::vector<double>& x) {
      const BoxResult& result =
          solver.solve(problem.lower, problem.upper,
                       {.iterations = kProbeIterations, .tolerance = tolerance}, stop);
      environment.work += result.work;
      counter.successes += result.iterations;
      if (result.status != BoxStatus::Unbounded && !stop.reached()) x = result.x;
      return result.status == BoxStatus::Optimal;
    };
    if (solve(kRoughTolerance, rough_)) {
      solve(kFineTolerance, fine_);
      return true;
    }
    fine_ = rough_;
    if (fine_.empty()) return false;
    if (solve(kRoughestTolerance, rough_)) return true;
    rough_ = fine_;
    return false;
  }

  bool is_solved_ = false;
  std::vector<double> rough_;
  std::vector<double> fine_;
};

}  // namespace

UnitChoice::UnitChoice(const CleanForm& clean, const Environment& environment)
    : clean_(clean), environment_(environment) {
  Frame frame = frame_at({});
  if (needs_units(frame.problem, frame.magnitudes) ||
      lands_on_steep_exponential(frame.problem, frame.bounds, environment)) {
    tried_.push_back(probed(std::move(frame)));
  } else {
    tried_.push_back(choose_units(frame.problem, std::move(frame.origin), frame.magnitudes, false));
  }
}

// An empty `origin` means the one that the bounds suggest; see `far_origins`.
UnitChoice::Frame UnitChoice::frame_at(std::vector<double> origin) const {
  Frame frame{std::move(origin)};
  if (frame.origin.empty()) {
    frame.bounds = significant_bounds(clean_.problem());
    frame.origin = far_origins(clean_.problem(), frame.bounds);
    std::fill(frame.origin.begin() + clean_.form().variable_count(), frame.origin.end(), 0);
    if (std::ranges::any_of(frame.origin, [](double value) { return value != 0; }))
      frame.bounds.clear();
  }
  frame.problem = shifted(clean_.problem(), frame.origin, clean_.form().first_objective_cone(),
                          tolerance::kCancellation);
  if (frame.bounds.empty()) frame.bounds = significant_bounds(frame.problem);
  fit(frame, Magnitudes::unknown(frame.problem));
  return frame;
}

void UnitChoice::fit(Frame& frame, const Magnitudes& known) const {
  frame.magnitudes = estimate_magnitudes(frame.problem, frame.bounds, known);
  keep_zeros_modest(frame.bounds, frame.magnitudes);
  keep_limits_visible(frame.problem, known, frame.magnitudes);
  keep_above_round_off(clean_.problem(), frame.origin, frame.magnitudes);
}

// Solves the relaxation in the current units, takes new units and origins from its solution, and
// repeats until they settle.
Units UnitChoice::probed(Frame frame) {
  has_probed_ = true;
  const Problem& given = clean_.problem();
  const int variables = clean_.form().variable_count();
  const std::int64_t work_limit =
      environment_.work + kProbeWork +
      kProbeWorkPerNonzero * (given.rows.nonzeros() + given.members.nonzeros());
  Units units = choose_units(frame.problem, frame.origin, frame.magnitudes, true);
  for (int round = 0; round < kMostProbes; ++round) {
    const Probe probe(ScaledForm(clean_, units), environment_, work_limit);
    // If a probe fails after an earlier one has solved, the optimum is taken to be unattained:
    // finer units would only chase it further. A relaxation without its conditions may run away
    // too, where no point of the model does.
    const bool may_chase = !last_solution_.empty() || !given.conditions.empty();
    if (!probe.has_points() || (!probe.is_solved() && may_chase)) break;
    const std::span<const double> x = probe.evidence().fine;
    Magnitudes measured = measured_magnitudes(frame.problem, probe.evidence());
    fit(frame, measured);
    std::vector<double> origin = frame.origin;
    if (probe.is_solved()) {
      std::vector<char> shifted_columns;
      shifted_columns.reserve(origin.size());
      for (const double value : origin) shifted_columns.push_back(static_cast<char>(value != 0));
      const std::vector<double> moves =
          origin_moves(frame.problem, clean_.form().first_objective_cone(), x, frame.magnitudes,
                       shifted_columns);
      last_solution_.assign(origin.begin(), origin.begin() + variables);
      for (int j = 0; j < variables; ++j) {
        last_solution_[j] += x[j];
        origin[j] += moves[j];
      }
    } else {
      dense::add_scaled(cancelling_moves(frame.problem, x), 1, origin);
    }
    const bool moved = origin != frame.origin;
    if (moved) {
      forget_moved(clean_.form(), frame.origin, origin, measured);
      frame = frame_at(std::move(origin));
      if (probe.is_solved()) fit(frame, measured);
    }
    const Units earlier =
        std::exchange(units, choose_units(frame.problem, frame.origin, frame.magnitudes, true));
    if (!moved && are_near(units, earlier)) break;
  }
  return units;
}

Units UnitChoice::as_given() const {
  const Units& first = tried_.front();
  const Frame frame = frame_at(first.origin);
  Units units = choose_units(frame.problem, first.origin, frame.magnitudes, false);
  units.objective = std::min(0, first.objective);
  units.scales_rows = false;
  units.is_guessed = true;
  return units;
}

std::optional<Units> UnitChoice::fallback(int kind, std::span<const double> best) {
  const Units& first = tried_.front();
  if (kind == kProbed) {
    return has_probed_ ? std::nullopt : std::optional(probed(frame_at(first.origin)));
  }
  if (kind == kAsGiven) return as_given();
  if (best.empty()) best = last_solution_;
  if (best.empty()) return std::nullopt;
  if (kind == kAtBestPoint) return at_point(best);

  std::vector<double> origin = first.origin;
  for (std::size_t j = 0; j < best.size(); ++j) {
    const double distance = best[j] - origin[j];
    if (std::abs(distance) > std::ldexp(1.0, first.columns[j] + kFarthestZoomBits))
      return std::nullopt;
    if (clean_.problem().integer[j]) {
      origin[j] = std::abs(distance) > 1 ? std::round(best[j]) : origin[j];
    } else if (std::abs(distance) >= std::ldexp(kLeastZoomed * first.floors[j], first.columns[j])) {
      origin[j] += leading_part(distance, kZoomBits[kind - kZoomed]);
    }
  }
  return measured_at(best, std::move(origin), true);
}

Units UnitChoice::at_point(std::span<const double> x) const {
  return measured_at(x, tried_.front().origin, false);
}

Units UnitChoice::measured_at(std::span<const double> best, std::vector<double> origin,
                              bool is_close_up) const {
  const Units& first = tried_.front();
  Frame frame = frame_at(std::move(origin));
  std::vector<double> x = clean_.form().completed(best);
  for (std::size_t j = 0; j < x.size(); ++j) x[j] -= frame.origin[j];
  // The objective's squares are about the new origin.
  complete_epigraphs(frame.problem, clean_.form().first_objective_cone(), x);
  std::vector<double> significant = x;
  for (std::size_t j = 0; j < best.size() && !is_close_up; ++j) {
    if (std::abs(x[j]) < std::ldexp(kRoughTolerance, first.columns[j])) significant[j] = 0;
  }
  fit(frame, measured_magnitudes(frame.problem, {significant, x}));
  Units units = choose_units(frame.problem, frame.origin, frame.magnitudes, true);
  units.is_close_up = is_close_up;
  return units;
}

bool UnitChoice::advance(std::span<const double> best) {
  while (next_fallback_ < kFallbackCount) {
    std::optional<Units> units = fallback(next_fallback_++, best);
    const auto is_same = [&](const Units& tried) { return tried.scales_alike(*units); };
    if (!units || std::ranges::any_of(tried_, is_same)) continue;
    tried_.push_back(std::move(*units));
    return true;
  }
  return false;
}

}  // namespace loxia
