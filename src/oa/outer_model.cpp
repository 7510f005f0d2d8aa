#include "oa/outer_model.hpp"

#include <algorithm>
#include <cmath>

#include "backends/lp_solver.hpp"
#include "backends/row_batch.hpp"
#include "support/tolerances.hpp"

namespace loxia {
namespace {

// MIP solvers compare objective values absolutely, so a small objective is scaled up towards one:
// by at most this power of two beyond its largest coefficient.
constexpr int kMostObjectiveDoublings = 10;
// A solver drops the tiniest coefficients, and its presolve may divide the error by a small one and
// so lose feasible points. A cut with small coefficients gives way by this share of the tolerance.
constexpr double kSmallCutCoefficient = 1e-4;
constexpr double kFragileCutMargin = 0.1;
constexpr int kMostOuterRayRounds = 200;

double objective_scale(const Problem& problem, double magnitude) {
  double largest = 0;
  for (const double cost : problem.cost) largest = std::max(largest, std::abs(cost));
  if (largest == 0) return 1;
  const double size = std::isfinite(magnitude) ? std::abs(magnitude) : largest;
  const int exponent = std::ilogb(std::max(size, std::ldexp(largest, -kMostObjectiveDoublings)));
  return std::ldexp(1.0, std::max(0, -exponent));
}

std::vector<Term> to_terms(SparseView entries) {
  std::vector<Term> terms;
  terms.reserve(entries.size());
  for (const Entry& e : entries) terms.push_back({e.index, e.value});
  return terms;
}

}  // namespace

Row OuterModel::to_row(const Cut& cut) const {
  return {to_terms(cut.entries), safe_lower(cut), kInfinity};
}

double OuterModel::safe_lower(const Cut& cut) const {
  const double small = kSmallCutCoefficient * std::max(1.0, cut.largest());
  const bool fragile =
      std::ranges::any_of(cut.entries, [&](const Entry& e) { return std::abs(e.value) < small; });
  return cut.lower - (fragile ? kFragileCutMargin * environment_.options.lp_tolerance : 0);
}

OuterModel::OuterModel(const Problem& lifted, double magnitude, MipSolver& solver,
                       const Environment& environment)
    : lifted_(lifted),
      solver_(solver),
      environment_(environment),
      counter_(environment.statistics.counter("relaxation", "mip")),
      objective_scale_(objective_scale(lifted, magnitude)) {
  model_.set_objective_constant(objective_scale_ * lifted.cost_constant);
  for (int j = 0; j < lifted.column_count(); ++j) {
    Variable column{lifted.lower[j], lifted.upper[j], objective_scale_ * lifted.cost[j],
                    lifted.integer[j] != 0};
    if (column.integer) {
      column.lower = std::ceil(column.lower - tolerance::kIntegrality);
      column.upper = std::floor(column.upper + tolerance::kIntegrality);
    }
    contradictory_ = contradictory_ || column.lower > column.upper;
    model_.add_variable(std::move(column));
  }
  // A fixed integer column makes the model a MIP. Solvers answer differently for a plain LP, and no
  // back end then has to handle that.
  if (lifted.integer_count() == 0) model_.add_variable({0, 0, 0, true});
  for (int i = 0; i < lifted.rows.size(); ++i) {
    add_row(lifted.rows[i], lifted.row_lower[i], lifted.row_upper[i]);
  }
}

void OuterModel::add_row(SparseView entries, double lower, double upper) {
  if (entries.empty()) {
    contradictory_ = contradictory_ || std::max(lower, -upper) > tolerance::kInfeasibility;
    return;
  }
  contradictory_ = contradictory_ || lower > upper;
  model_.add_row({to_terms(entries), lower, upper});
}

void OuterModel::add(const Refinement& refinement) {
  for (const Cut& cut : refinement.cuts) add_row(cut.entries, safe_lower(cut), kInfinity);
  for (const ConeConstraint& cone : refinement.cones) model_.add_cone(cone);
}

void OuterModel::take_lazy_rows(std::span<const LazyRow> rows) {
  for (const LazyRow& row : rows.subspan(lazy_rows_taken_)) {
    add_row(row.entries, row.lower, row.upper);
  }
  lazy_rows_taken_ = rows.size();
}

void OuterModel::update_solver() {
  if (loaded_) {
    solver_.add(model_.rows().subspan(rows_sent_), model_.cones().subspan(cones_sent_));
  } else {
    solver_.load(model_);
  }
  loaded_ = true;
  rows_sent_ = model_.rows().size();
  cones_sent_ = model_.cones().size();
}

std::vector<double> OuterModel::padded(std::vector<double> x) const {
  if (!x.empty()) x.resize(model_.variables().size());
  return x;
}

bool OuterModel::is_point(std::span<const double> x) const {
  return x.size() == model_.variables().size() &&
         std::ranges::all_of(x, [](double value) { return std::isfinite(value); });
}

MipCallbacks OuterModel::in_solver_terms(const MipCallbacks& callbacks,
                                         Statistic& inside_callbacks) const {
  MipCallbacks wrapped{[&](double bound, std::int64_t nodes) {
    return callbacks.stop(std::isfinite(bound) ? bound / objective_scale_ : -kInfinity, nodes);
  }};
  if (callbacks.lazy_rows) {
    wrapped.lazy_rows = [&](std::span<const double> x) {
      const Timed timed(inside_callbacks);
      return is_point(x) ? callbacks.lazy_rows(x) : std::vector<Row>();
    };
  }
  if (callbacks.heuristic) wrapped.heuristic = [&] { return padded(callbacks.heuristic()); };
  return wrapped;
}

MipSolution OuterModel::solve(MipSettings settings, const MipCallbacks& callbacks) {
  if (contradictory_) return {MipStatus::Infeasible, kInfinity};
  const Timed timed(counter_);
  update_solver();
  settings.abs_gap *= objective_scale_;
  settings.time_limit = environment_.stop.remaining();
  settings.start = padded(solver_.capabilities().starts ? settings.start : std::vector<double>());
  Statistic inside_callbacks;
  MipSolution solution = solver_.solve(settings, in_solver_terms(callbacks, inside_callbacks));
  counter_.seconds -= inside_callbacks.seconds;
  solution.nodes = std::max<std::int64_t>(solution.nodes, 0);
  counter_.successes += solution.nodes;

  if (std::erase_if(solution.points, [&](const auto& x) { return !is_point(x); }) > 0) {
    solution.status = MipStatus::Failed;
  }
  const bool bounds = solution.status == MipStatus::Optimal || solution.status == MipStatus::Limit;
  solution.bound =
      bounds && std::isfinite(solution.bound) ? solution.bound / objective_scale_ : -kInfinity;
  if (solution.status == MipStatus::Infeasible) solution.bound = kInfinity;
  return solution;
}

bool OuterModel::cut_off_rays(
    const std::function<std::vector<Cut>(std::span<const double>)>& ray_cuts) {
  if (lifted_.column_count() == 0) return false;
  const std::unique_ptr<LpSolver> lp =
      make_simplex_lp(lifted_.cost, lifted_.lower, lifted_.upper, {});
  std::size_t rows_in_lp = 0;
  for (int round = 0; round < kMostOuterRayRounds; ++round) {
    const RowBatch batch(model_.rows().subspan(rows_in_lp));
    lp->add_rows(batch.matrix, batch.lower, batch.upper);
    rows_in_lp = model_.rows().size();
    if (lp->solve({}, environment_.stop) != LpStatus::Unbounded) return round > 0;
    add({ray_cuts(lp->primal())});
    if (model_.rows().size() == rows_in_lp) break;
  }
  return false;
}

}  // namespace loxia
