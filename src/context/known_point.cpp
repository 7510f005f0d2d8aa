#include "context/known_point.hpp"

#include <fmt/format.h>

#include <cmath>

#include "conic/box_solver.hpp"

namespace loxia {
namespace {

// The point comes from a conic solve. A miss counts once it is this share of one plus the
// magnitudes involved: for the objective, and for a cut or a bound.
constexpr double kObjectiveError = 1e-6;
constexpr double kPointError = 1e-5;

// `x` is rounded in the integer columns, and takes the solver's values in the others.
BoxResult solve_with_integers_of(const Problem& problem, std::vector<double>& x, const Stop& stop) {
  std::vector<double> lower = problem.lower;
  std::vector<double> upper = problem.upper;
  for (int j = 0; j < problem.column_count(); ++j) {
    if (!problem.integer[j]) continue;
    x[j] = std::round(x[j]);
    if (!(x[j] >= lower[j] && x[j] <= upper[j])) return {.bound = kInfinity};
    lower[j] = upper[j] = x[j];
  }
  BoxResult result = BoxSolver(problem).solve(lower, upper, {}, stop);
  if (result.status == BoxStatus::Optimal) x = result.x;
  return result;
}

}  // namespace

LostPoint::LostPoint(std::string_view culprit)
    : std::runtime_error(fmt::format("the point of debug_solution was cut off by {}", culprit)) {}

KnownPoint::KnownPoint(const Problem& problem, std::vector<double> x, double objective,
                       bool is_whole)
    : integer_(problem.integer), x_(std::move(x)), objective_(objective), is_whole_(is_whole) {}

std::optional<KnownPoint> KnownPoint::complete(const Problem& problem, std::span<const double> x,
                                               const Stop& stop) {
  std::vector<double> point(x.begin(), x.end());
  point.resize(problem.column_count());
  const BoxResult result = solve_with_integers_of(problem, point, stop);
  if (result.status != BoxStatus::Optimal) return std::nullopt;
  return KnownPoint(problem, std::move(point), result.objective, true);
}

std::optional<KnownPoint> KnownPoint::after(const Presolved& presolved, const Stop& stop) const {
  if (presolved.infeasible) return std::nullopt;
  const Problem& problem = presolved.problem;
  std::vector<double> point = presolved.postsolve.carry_over(x_, problem.column_count());
  const BoxResult result = solve_with_integers_of(problem, point, stop);
  if (refutes(result.bound)) return std::nullopt;
  return KnownPoint(problem, std::move(point), objective_,
                    is_whole_ && result.status == BoxStatus::Optimal);
}

KnownPoint KnownPoint::lifted(const Problem& problem, std::vector<double> x) const {
  return {problem, std::move(x), objective_, is_whole_};
}

bool KnownPoint::refutes(double bound) const {
  return bound > objective_ + kObjectiveError * (1 + std::abs(objective_));
}

bool KnownPoint::has_integers_within(std::span<const double> lower,
                                     std::span<const double> upper) const {
  for (int j = 0; j < x_.size(); ++j) {
    if (integer_[j] && (x_[j] < lower[j] || x_[j] > upper[j])) return false;
  }
  return true;
}

bool KnownPoint::lies_within(std::span<const double> lower, std::span<const double> upper) const {
  for (int j = 0; is_whole_ && j < x_.size(); ++j) {
    const double error = kPointError * (1 + std::abs(x_[j]));
    if (x_[j] < lower[j] - error || x_[j] > upper[j] + error) return false;
  }
  return has_integers_within(lower, upper);
}

void KnownPoint::require_cut(SparseView entries, double lower, std::string_view culprit) const {
  if (!is_whole_) return;
  double magnitude = std::abs(lower);
  for (const Entry& e : entries) magnitude += std::abs(e.value) * (1 + std::abs(x_[e.index]));
  if (const double miss = lower - dot(entries, x_); miss > kPointError * magnitude) {
    throw LostPoint(
        fmt::format("{} of {} entries, which it misses by {:.3g}", culprit, entries.size(), miss));
  }
}

std::optional<KnownPoint> follow_presolve(const Problem& problem, const Environment& environment,
                                          Presolved& presolved) {
  const KnownPoint* known = environment.known_point;
  if (known == nullptr || !known->has_integers_within(problem.lower, problem.upper))
    return std::nullopt;
  if (auto point = known->after(presolved, environment.stop)) return point;
  presolved = presolve(problem, {.dual_reductions = false, .techniques = environment.techniques},
                       environment.stop, environment.statistics);
  auto point = known->after(presolved, environment.stop);
  if (!point) throw LostPoint("presolve");
  environment.reporter.line("Debug:      dual reductions drop the point, and are left out");
  return point;
}

}  // namespace loxia
