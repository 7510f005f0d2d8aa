#include "oa/mip_method.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>

#include "context/choices.hpp"
#include "oa/outer_model.hpp"
#include "oa/refiner.hpp"
#include "oa/tree_callbacks.hpp"

namespace loxia {
namespace {

// The scaling of certificates takes half of the gap, and the MIP solver gets this much.
constexpr double kSolverGapShare = 0.25;
constexpr double kSolverIntegrality = 1e-9;
constexpr std::size_t kMostPointsPerRound = 10;
// A bound is refuted if it passes a feasible point by this much more than the gap, relative to
// 1 + |objective|. Less can come from the point's own tolerances.
constexpr double kRefutingExcess = 1e-6;

// To prove the optimum of a loose approximation is wasted work. So the iterative method cuts its
// rounds short for as long as they still give new integer points to cut off.
constexpr std::int64_t kShortRoundNodes = 200;
constexpr int kMostShortRounds = 8;

// A round is idle if it meets no new integers and leaves more than this share of the gap.
constexpr double kIdleGapShare = 0.5;
constexpr int kMostIdleRounds = 5;
// Separation alone takes many rounds to converge on one assignment.
constexpr int kMostIdleSeparationRounds = 200;

class MipMethod {
 public:
  MipMethod(const Problem& problem, MipSolver& solver, const Environment& environment,
            Incumbent& incumbent)
      : solver_(solver),
        environment_(environment),
        incumbent_(incumbent),
        gap_(environment.options),
        refiner_(problem, environment, incumbent),
        short_rounds_left_(method_of(environment.options) == Method::Iterative ? kMostShortRounds
                                                                               : 0) {}

  MipMethodResult run() {
    Refinement first;
    refiner_.add_initial(first);
    relaxation_bound_ = bound_ = refiner_.relax(first);
    environment_.reporter.update(0, 0, bound_);
    OuterModel model(refiner_.formulation().lifted(), bound_, solver_, environment_);
    model.add(first);

    Setback setback = Setback::None;
    while (setback == Setback::None && !ending()) setback = run_round(model);
    if (setback == Setback::Refuted) bound_ = relaxation_bound_;
    if (ending() && setback != Setback::ClaimsInfeasible) setback = Setback::None;
    return {
        {ending().value_or(Ending::Failed), bound_, environment_.options.method, nodes_, rounds_},
        setback};
  }

 private:
  // Why the method must end, if it must.
  std::optional<Ending> ending() const {
    if (bound_ == kInfinity || gap_.closed(incumbent_.value(), bound_)) return Ending::Completed;
    if (environment_.stop.reached()) return Ending::Stopped;
    if (refiner_.found_ray()) return Ending::RelaxationRay;
    if (nodes_ >= environment_.options.node_limit) return Ending::NodeLimit;
    if (rounds_ >= environment_.options.iteration_limit) return Ending::IterationLimit;
    return std::nullopt;
  }

  Setback run_round(OuterModel& model) {
    model.take_lazy_rows(incumbent_.lazy_rows());
    const std::size_t lazy_rows = incumbent_.lazy_rows().size();
    const std::size_t assignments = refiner_.assignment_count();
    const MipSolution solution = solve(model);
    const bool cut_off = refine_at(solution.points, model);
    if (is_refuted()) return Setback::Refuted;
    environment_.reporter.update(nodes_, 0, bound_ < kInfinity ? bound_ : -kInfinity);
    environment_.reporter.row(fmt::format("round {}", rounds_));

    if (solution.status == MipStatus::Infeasible) return Setback::ClaimsInfeasible;
    if (solution.status == MipStatus::Failed) return Setback::SolverFailed;
    if (solution.status == MipStatus::Unbounded) {
      const auto ray_cuts = [&](std::span<const double> ray) { return refiner_.ray_cuts(ray); };
      return model.cut_off_rays(ray_cuts) ? Setback::None : Setback::Unbounded;
    }
    if (solution.status == MipStatus::Limit && short_rounds_left_ > 0) {
      const bool is_first = short_rounds_left_-- == kMostShortRounds;
      const bool fruitful = cut_off && refiner_.assignment_count() > assignments;
      if (!fruitful && !(is_first && solution.points.empty())) short_rounds_left_ = 0;
      return Setback::None;
    }
    const bool advanced = has_advanced() || incumbent_.lazy_rows().size() > lazy_rows;
    idle_rounds_ = advanced ? 0 : idle_rounds_ + 1;
    const int patience =
        refiner_.settings().certificates ? kMostIdleRounds : kMostIdleSeparationRounds;
    // With nothing cut off, only the solver's own gap is left to close.
    const bool exhausted = !cut_off && !advanced && solver_gap_share_ == 0;
    if (!cut_off) solver_gap_share_ = 0;
    return exhausted || idle_rounds_ > patience ? Setback::Stalled : Setback::None;
  }

  MipSolution solve(OuterModel& model) {
    MipCallbacks callbacks{[&](double bound, std::int64_t nodes) {
      bound_ = std::max(bound_, bound);
      environment_.reporter.update(nodes_ + nodes, 0, bound_);
      return ending().has_value();
    }};
    TreeCallbacks tree(refiner_, model, incumbent_);
    if (method_of(environment_.options) == Method::MipDriven) {
      callbacks.lazy_rows = [&](std::span<const double> x) { return tree.lazy_rows(x); };
      callbacks.heuristic = [&] { return tree.heuristic(); };
    }
    const double bound_before = bound_;
    MipSolution solution = model.solve(solver_settings(), callbacks);
    const bool trusted =
        solution.status != MipStatus::Failed && solution.status != MipStatus::Unbounded;
    bound_ = trusted ? std::max(bound_, solution.bound) : bound_before;
    nodes_ += solution.nodes;
    ++rounds_;
    return solution;
  }

  MipSettings solver_settings() const {
    const Options& options = environment_.options;
    std::int64_t nodes = options.node_limit;
    if (nodes != Options::kUnlimited) nodes -= nodes_;
    if (short_rounds_left_ > 0) nodes = std::min(nodes, kShortRoundNodes);
    return {.feasibility_tolerance = options.lp_tolerance,
            .integrality_tolerance = kSolverIntegrality,
            .rel_gap = solver_gap_share_ * std::min(options.rel_gap, 1.0),
            .abs_gap = solver_gap_share_ * options.abs_gap,
            .node_limit = nodes,
            .seed = static_cast<int>(options.seed % std::numeric_limits<int>::max()),
            .start = refiner_.lifted_incumbent()};
  }

  // Returns whether the best point is cut off. It is looked at even if the gap is closed, since it
  // may refute the bound.
  bool refine_at(std::span<const std::vector<double>> points, OuterModel& model) {
    if (points.empty()) return false;
    Refinement found;
    const bool cut_off = refiner_.refine(points[0], found);
    for (const auto& x : points.first(std::min(points.size(), kMostPointsPerRound)).subspan(1)) {
      if (gap_.closed(incumbent_.value(), bound_) || environment_.stop.reached()) break;
      if (refiner_.formulation().lifted().objective(x) >= gap_.cutoff(incumbent_.value())) continue;
      refiner_.refine(x, found);
    }
    model.add(found);
    return cut_off;
  }

  bool is_refuted() const {
    const double best = incumbent_.value();
    return best < kInfinity &&
           bound_ > best + gap_.allowance(best) + kRefutingExcess * (1 + std::abs(best));
  }

  bool has_advanced() {
    const double gap = incumbent_.value() - bound_;
    if (refiner_.assignment_count() == assignments_ && !(gap < kIdleGapShare * gap_at_advance_)) {
      return false;
    }
    assignments_ = refiner_.assignment_count();
    gap_at_advance_ = gap;
    return true;
  }

  MipSolver& solver_;
  const Environment& environment_;
  Incumbent& incumbent_;
  GapRule gap_;
  Refiner refiner_;
  int short_rounds_left_;
  double relaxation_bound_ = -kInfinity;
  double bound_ = -kInfinity;
  std::int64_t nodes_ = 0;
  std::int64_t rounds_ = 0;
  double solver_gap_share_ = kSolverGapShare;
  int idle_rounds_ = 0;
  std::size_t assignments_ = 0;
  double gap_at_advance_ = kInfinity;
};

}  // namespace

MipMethodResult solve_on_mip_solver(const Problem& problem, MipSolver& solver,
                                    const Environment& environment, Incumbent& incumbent) {
  return MipMethod(problem, solver, environment, incumbent).run();
}

}  // namespace loxia
