#include "oa/refiner.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "context/choices.hpp"
#include "oa/lazy_cuts.hpp"
#include "oa/rotated_cuts.hpp"

namespace loxia {
namespace {

// A point of the approximation counts as feasible within this many LP tolerances.
constexpr double kFeasibleTolerances = 10;

}  // namespace

Refiner::Refiner(const Problem& problem, const Environment& environment, Incumbent& incumbent)
    : problem_(problem),
      incumbent_(incumbent),
      settings_(environment.options),
      gap_(environment.options),
      misocp_(outer_choice(environment.options) == OuterChoice::Misocp),
      remembers_cuts_(method_of(environment.options) == Method::MipDriven),
      formulation_(problem, settings_.extend && !misocp_),
      cone_cuts_(formulation_, settings_),
      subproblems_(problem, environment, incumbent),
      certificate_counter_(environment.statistics.counter("separator", "certificate")),
      separation_counter_(environment.statistics.counter("separator", "cone")) {}

bool Refiner::is_kept(const ConeBlock& block) const {
  return misocp_ && block.cone->norm_heads() > 0;
}

void Refiner::add_initial(Refinement& found) {
  for (int k = 0; k < cone_cuts_.cone_count(); ++k) {
    const ConeBlock& block = problem_.cones[k];
    if (is_kept(block)) {
      ConeConstraint& cone = found.cones.emplace_back(ConeConstraint{block.cone->kind()});
      for (int member = block.first; member < block.first + block.size(); ++member) {
        cone.members.push_back(combine_members(problem_, std::array{Entry{member, 1}}));
      }
    } else if (settings_.initial && !(misocp_ && add_minor_cones(problem_, block, found.cones))) {
      cone_cuts_.initial_cuts(k, found.cuts);
    }
  }
}

// In a MISOCP, a PSD certificate gives both rotated cones and linear cuts. The cones imply the
// cuts, but only the cuts are scaled to survive the solver's tolerance.
void Refiner::add_certificate(const BoxResult& certificate, Refinement& found) {
  found_ray_ = found_ray_ || certificate.status == BoxStatus::Unbounded;
  if (certificate.member_duals.empty() || certificate.status == BoxStatus::Unbounded ||
      certificate.status == BoxStatus::Stopped) {
    return;
  }
  const Timed timed(certificate_counter_);
  const auto before = std::ssize(found.cuts);
  BoxResult needed = certificate;
  for (const ConeBlock& block : problem_.cones) {
    if (is_kept(block)) std::ranges::fill(block.slice(needed.member_duals), 0);
  }
  cone_cuts_.certificate_cuts(needed, found.cuts);
  if (misocp_ && settings_.disaggregate) {
    add_certificate_cones(problem_, certificate.member_duals, found.cones);
  }
  certificate_counter_.successes += std::ssize(found.cuts) - before;
}

double Refiner::relax(Refinement& found) {
  if (!settings_.certificates) return -kInfinity;
  const BoxResult& relaxation = subproblems_.integers().empty()
                                    ? subproblems_.solve_fixed(problem_.lower, {}, "relaxation")
                                    : subproblems_.solve_box(problem_.lower, problem_.upper, {});
  add_certificate(relaxation, found);
  return relaxation.bound;
}

std::vector<double> Refiner::assignment_of(std::span<const double> x) const {
  std::vector<double> values;
  for (const int j : subproblems_.integers()) values.push_back(std::round(x[j]));
  return values;
}

bool Refiner::cuts_off(const Cut& cut, std::span<const double> x) const {
  return cut.violation(x) > settings_.lp_tolerance;
}

bool Refiner::refine(std::span<const double> x, Refinement& found) {
  const auto before = std::ssize(found.cuts);
  const auto is_cut_off = [&] {
    return std::any_of(found.cuts.begin() + before, found.cuts.end(),
                       [&](const Cut& cut) { return cuts_off(cut, x); }) ||
           !violated_lazy_rows(x).empty();
  };
  Visit& visit = visits_[assignment_of(x)];
  if (settings_.certificates && !subproblems_.is_repeated(x)) {
    const BoxResult& subproblem = subproblems_.solve_fixed(x, {}, "subproblem");
    visit.bound = std::max(visit.bound, subproblem.bound);
    add_certificate(subproblem, found);
    if (remembers_cuts_) visit.cuts.assign(found.cuts.begin() + before, found.cuts.end());
    if (is_cut_off()) return true;
  }
  if (settings_.separation) separate(x, visit, found);
  return is_cut_off();
}

void Refiner::separate(std::span<const double> x, const Visit& visit, Refinement& found) {
  const auto before = std::ssize(found.cuts);
  {
    const Timed timed(separation_counter_);
    for (int k = 0; k < cone_cuts_.cone_count(); ++k)
      cone_cuts_.separation_cuts(k, x, 0, found.cuts);
    if (misocp_) add_separating_cones(problem_, x, settings_.lp_tolerance, found.cones);
    separation_counter_.successes += std::ssize(found.cuts) - before;
  }
  const bool feasible = std::ssize(found.cuts) == before ||
                        problem_.violation(x) <= kFeasibleTolerances * settings_.lp_tolerance;
  // No feasible point with these integers beats the bound of their subproblem. A point that does so
  // owes its value to the tolerances, and is not offered.
  const double value = problem_.objective(x);
  if (feasible && value + gap_.allowance(value) >= visit.bound) {
    incumbent_.offer(x.first(problem_.column_count()), "outer approximation");
  }
}

std::vector<Cut> Refiner::recall(std::span<const double> x) const {
  std::vector<Cut> cuts;
  if (const auto visit = visits_.find(assignment_of(x)); visit != visits_.end()) {
    std::ranges::copy_if(visit->second.cuts, std::back_inserter(cuts),
                         [&](const Cut& cut) { return cuts_off(cut, x); });
  }
  return cuts;
}

std::vector<Cut> Refiner::violated_lazy_rows(std::span<const double> x) {
  std::vector<Cut> cuts;
  separate_lazy_rows(incumbent_.lazy_rows(), x, false, settings_.lp_tolerance, cuts);
  return cuts;
}

std::vector<Cut> Refiner::ray_cuts(std::span<const double> direction) {
  std::vector<Cut> cuts;
  cone_cuts_.ray_cuts(direction, cuts);
  return cuts;
}

std::vector<double> Refiner::lifted_incumbent() const {
  if (incumbent_.point().empty()) return {};
  std::vector<double> x(incumbent_.point().begin(), incumbent_.point().end());
  // The model's own point lacks the columns that its standard form adds.
  if (x.size() < problem_.column_count()) return {};
  for (const int j : subproblems_.integers()) x[j] = std::round(x[j]);
  if (!(problem_.violation(x) <= kFeasibilityLimits.linear)) return {};
  return formulation_.lift_point(x);
}

}  // namespace loxia
