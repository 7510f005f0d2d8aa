#include "disguises/verdict.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace loxia::test {
namespace {

constexpr double kValueTolerance = 1e-4;
// After a shift, a few units in the last place of a row's terms are a few times its limit.
constexpr double kExcusedSeverity = 5;

const Solution* best_completion_of(const Subject& subject, const std::vector<double>& x) {
  const auto found = std::ranges::find_if(subject.truth.points, [&](const Solution& point) {
    for (int j = 0; j < x.size(); ++j) {
      if (subject.model.variables()[j].integer && point.x[j] != x[j]) return false;
    }
    return true;
  });
  return found == subject.truth.points.end() ? nullptr : &*found;
}

// The absolute gap, where an objective has cancelled to about that from much larger terms.
double cancelled_gap(const Model& model, std::span<const double> x) {
  double terms = 0;
  for (int j = 0; j < x.size(); ++j) terms += std::abs(model.variables()[j].cost * x[j]);
  return std::min(Options().abs_gap, 1e-9 * terms);
}

Verdict judge_optimum(const Subject& subject, const std::vector<double>& x, double claimed) {
  const double best = subject.truth.objective;
  const double tolerance = kValueTolerance * subject.size();
  const PointCheck point = check(subject.model, x);
  const auto wrong = [&](const std::string& reason) {
    return Verdict{Verdict::Wrong, fmt::format("optimal {:.9g}, {}", claimed, reason)};
  };
  // The limits that the clean model allows may admit a point that enumeration does not.
  const bool within_limits = point.severity <= kExcusedSeverity;
  if (subject.truth.status == Status::Infeasible) {
    if (within_limits) return {Verdict::Unknown, "optimal within the limits, but infeasible"};
    return wrong(fmt::format("but it is infeasible ({})", point.worst));
  }
  if (std::abs(point.objective - claimed) > tolerance)
    return wrong(fmt::format("but its point gives {:.9g}", point.objective));
  if (subject.sign() * (claimed - best) > tolerance)
    return wrong(fmt::format("but the best is {:.9g}", best));
  if (within_limits) return {};

  const std::string fault = fmt::format("the best is {:.9g}, and {} is off by {:.2g} limits", best,
                                        point.worst, point.severity);
  const Solution* completion = best_completion_of(subject, x);
  if (completion == nullptr) return wrong("at infeasible integers; " + fault);
  if (subject.sign() * (completion->objective - best) > tolerance)
    return wrong(fmt::format("at integers worth {:.9g}; {}", completion->objective, fault));
  if (std::abs(claimed - best) > tolerance) return wrong("which no point attains; " + fault);
  return {};
}

}  // namespace

Verdict judge(const Subject& subject, const Disguised& disguised, const Result& result) {
  const Enumeration& truth = subject.truth;
  const std::string status(to_string(result.status));
  const std::string actual = truth.status == Status::Optimal
                                 ? fmt::format("the best is {:.9g}", truth.objective)
                                 : fmt::format("it is {}", to_string(truth.status));
  if (result.status == Status::Infeasible || result.status == Status::Unbounded) {
    if (result.status == truth.status) return {};
    return {Verdict::Wrong, fmt::format("{}, but {}", status, actual)};
  }
  if (result.bound && truth.status != Status::Infeasible) {
    const double bound = disguised.clean_value(*result.bound);
    const double excess = subject.sign() * (bound - truth.objective);
    if (excess > (truth.status == Status::Optimal ? kValueTolerance * subject.size() : -kInfinity))
      return {Verdict::Wrong, fmt::format("{} with bound {:.9g}, but {}", status, bound, actual)};
  }
  if (result.status != Status::Optimal) return {Verdict::Unknown, status};
  const double claimed = disguised.clean_value(result.objective.value());
  const double loss = subject.sign() * (claimed - truth.objective);
  if (truth.status == Status::Optimal && loss > kValueTolerance * subject.size() &&
      loss * std::abs(disguised.objective_factor) < cancelled_gap(disguised.model, result.x))
    return {Verdict::Unknown, "optimal only within the absolute gap"};
  return judge_optimum(subject, disguised.clean_point(result.x), claimed);
}

}  // namespace loxia::test
