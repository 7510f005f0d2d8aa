#include "pipeline/unbounded.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "pipeline/mixed_integer.hpp"
#include "support/tolerances.hpp"

namespace loxia {
namespace {

constexpr std::int64_t kRayNodes = 20'000;
// A direction that gains less than this share of its costs is level but for round-off.
constexpr double kLeastImprovement = 1e-8;
// How far along a ray the user's lazy rows are asked.
constexpr double kLazyProbeSteps[] = {1, 1e3, 1e6};

// The incumbent of a problem without an objective: any point that `judge` accepts ends the search.
class AnyPoint final : public Incumbent {
 public:
  using Judge = std::function<Verdict(std::span<const double>)>;

  /// `lazy` is the source of lazy rows, if they apply.
  AnyPoint(Judge judge, Incumbent* lazy) : judge_(std::move(judge)), lazy_(lazy) {}

  Verdict offer(std::span<const double> x, std::string_view /*source*/) override {
    if (found_) return Verdict::Feasible;
    const Verdict verdict = judge_(x);
    found_ = verdict == Verdict::Improved || verdict == Verdict::Feasible;
    return found_ ? Verdict::Improved : verdict;
  }
  std::optional<double> evaluate(std::span<const double> /*x*/) const override {
    return std::nullopt;
  }
  double value() const override { return found_ ? 0 : kInfinity; }
  std::span<const double> point() const override { return {}; }
  bool has_lazy_rows() const override { return lazy_ != nullptr && lazy_->has_lazy_rows(); }
  std::span<const LazyRow> lazy_rows() override {
    return lazy_ != nullptr ? lazy_->lazy_rows() : std::span<const LazyRow>();
  }

 private:
  Judge judge_;
  Incumbent* lazy_;
  bool found_ = false;
};

Problem without_objective(Problem problem) {
  std::ranges::fill(problem.cost, 0);
  problem.cost_constant = 0;
  return problem;
}

// The directions of recession that lower the objective by at least its largest coefficient.
Problem improving_rays(const Problem& problem, std::span<const LazyRow> lazy_rows) {
  Problem rays = without_objective(problem);
  for (const LazyRow& row : lazy_rows) rays.add_row(row.entries, row.lower, row.upper);
  for (std::vector<double>* limits :
       {&rays.lower, &rays.upper, &rays.row_lower, &rays.row_upper, &rays.member_constant}) {
    for (double& limit : *limits) limit = std::isinf(limit) ? limit : 0;
  }
  double largest = 0;
  for (const double cost : problem.cost) largest = std::max(largest, std::abs(cost));
  std::vector<Entry> objective;
  for (int j = 0; j < problem.column_count(); ++j) {
    if (problem.cost[j] != 0) objective.push_back({j, problem.cost[j] / largest});
  }
  rays.add_row(objective, -kInfinity, -1);
  return rays;
}

MethodResult find_ray(const Problem& rays, const Environment& environment,
                      std::vector<double>& ray) {
  const SparseView objective = rays.rows[rays.rows.size() - 1];
  AnyPoint found(
      [&](std::span<const double> x) {
        std::vector<double> rounded(x.begin(), x.begin() + rays.column_count());
        for (int j = 0; j < rays.column_count(); ++j) {
          rounded[j] = rays.integer[j] ? std::round(x[j]) + 0.0
                                       : std::clamp(x[j], rays.lower[j], rays.upper[j]);
        }
        if (!(rays.violation(rounded) <= tolerance::kFeasibility)) return Verdict::Infeasible;
        double terms = 0;
        for (const Entry& e : objective) terms += std::abs(e.value * rounded[e.index]);
        if (-dot(objective, rounded) < kLeastImprovement * terms) return Verdict::Infeasible;
        ray = std::move(rounded);
        return Verdict::Improved;
      },
      nullptr);
  return solve_auxiliary(rays, environment, found, kRayNodes);
}

// Whether points along the ray draw new lazy rows from the user.
bool draws_lazy_rows(Incumbent& incumbent, std::span<const double> ray) {
  const std::size_t known = incumbent.lazy_rows().size();
  for (const double step : kLazyProbeSteps) {
    std::vector<double> x(incumbent.point().begin(), incumbent.point().end());
    for (int j = 0; j < x.size(); ++j) x[j] += step * ray[j];
    if (incumbent.offer(x, "ray") == Verdict::CutOff) break;
  }
  return incumbent.lazy_rows().size() > known;
}

}  // namespace

void settle_unbounded(const Problem& problem, const Environment& environment, Incumbent& incumbent,
                      MethodResult& result, std::vector<double>& ray) {
  // A method that completed without any bound is treated alike: its conic solver may have stalled
  // on the way along a ray.
  while (result.ending == Ending::RelaxationRay ||
         (result.ending == Ending::Completed && result.bound == -kInfinity)) {
    environment.reporter.line("The relaxation has no bound; looking for a point and a ray.");
    const std::size_t lazy_rows = incumbent.lazy_rows().size();
    result.ending = Ending::RelaxationRay;
    result.bound = -kInfinity;
    if (incumbent.value() == kInfinity) {
      AnyPoint any([&](std::span<const double> x) { return incumbent.offer(x, "feasibility"); },
                   &incumbent);
      const MethodResult search = solve_auxiliary(without_objective(problem), environment, any);
      result.nodes += search.nodes;
      if (incumbent.value() == kInfinity) {
        result.ending = search.ending == Ending::RelaxationRay ? Ending::Failed : search.ending;
        if (search.bound == kInfinity) result.bound = kInfinity;
        return;
      }
    }
    result.nodes +=
        find_ray(improving_rays(problem, incumbent.lazy_rows()), environment, ray).nodes;
    if (!ray.empty() && !(incumbent.has_lazy_rows() && draws_lazy_rows(incumbent, ray))) return;
    ray.clear();
    if (environment.stop.reached()) {
      result.ending = Ending::Stopped;
    } else if (incumbent.lazy_rows().size() > lazy_rows) {
      const std::int64_t nodes = result.nodes;
      result = solve_mixed_integer(problem, environment, incumbent);
      result.nodes += nodes;
    } else {
      environment.reporter.line("No improving ray that the integers can follow was found.");
      result.ending = Ending::Failed;
    }
  }
}

}  // namespace loxia
