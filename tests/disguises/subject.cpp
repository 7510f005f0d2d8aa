#include "disguises/subject.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "support/draft.hpp"

namespace loxia::test {
namespace {

// Moves the cone inwards, along a direction in its interior.
void narrow_cone(ConeConstraint& cone, double step) {
  std::vector<Affine>& y = cone.members;
  switch (cone.kind) {
    case ConeKind::Exponential:
    case ConeKind::DualExponential:
      y[2].constant += step;
      [[fallthrough]];
    case ConeKind::RotatedSecondOrder:
      y[1].constant -= step;
      [[fallthrough]];
    case ConeKind::SecondOrder:
      y[0].constant -= step;
      return;
    case ConeKind::Power:
    case ConeKind::DualPower:
      for (int k = 0; k < cone.weights.size(); ++k) y[k].constant -= step;
      return;
    case ConeKind::Psd:
      for (int k = 0, length = 2; k < y.size(); k += length++) y[k].constant -= step;
  }
}

// The value is convex in the step. If 1e-3 costs under a tenth of the size, then the 2e-7 by which
// a disguise may move a member costs under 2e-5 of it.
bool survives_narrower_cones(const Subject& subject) {
  Draft draft(subject.model);
  for (ConeConstraint& cone : draft.cones) narrow_cone(cone, 1e-3);
  for (int j = 0; j < draft.variables.size(); ++j) {
    Variable& variable = draft.variables[j];
    if (variable.integer) variable.lower = variable.upper = subject.truth.points[0].x[j];
  }
  const Result result = solve(draft.model(), {.relax = true});
  return result.status == Status::Optimal &&
         std::abs(*result.objective - subject.truth.objective) < 0.1 * subject.size();
}

// A model can lack a point only because a head is exactly zero, as in a truss without its bars.
bool stays_infeasible_in_wider_cones(const Subject& subject) {
  Draft draft(subject.model);
  for (ConeConstraint& cone : draft.cones) narrow_cone(cone, -1e-3);
  return enumerate(draft.model()).status == Status::Infeasible;
}

// Whether even the relaxation has no point near the optimal value with the variable in this range.
bool is_barren(const Subject& subject, int variable, double lower, double upper) {
  Model beyond = subject.model;
  beyond.set_bounds(variable, lower, upper);
  const Result result = solve(beyond, {.relax = true});
  return result.status == Status::Infeasible ||
         (result.status == Status::Optimal &&
          subject.sign() * (*result.bound - subject.truth.objective) > 0.01 * subject.size());
}

// Dropping a bound that is slack at the optimum can still favour other integers, so the truth is
// enumerated again. Far points are a sign of an optimum that is not attained.
Subject without_slack_continuous_bounds(const Subject& subject) {
  Draft draft(subject.model);
  for (int j = 0; j < draft.variables.size(); ++j) {
    Variable& variable = draft.variables[j];
    const double value = subject.truth.points[0].x[j];
    if (!variable.integer && value > variable.lower + 0.01) variable.lower = -kInfinity;
    if (!variable.integer && value < variable.upper - 0.01) variable.upper = kInfinity;
  }
  if (std::ranges::equal(draft.variables, subject.model.variables())) return subject;
  const Subject open(draft.model());
  const bool same =
      open.truth.status == Status::Optimal &&
      std::abs(open.truth.objective - subject.truth.objective) < 1e-5 * subject.size() &&
      std::ranges::all_of(open.truth.points, [](const Solution& point) {
        return std::ranges::all_of(point.x, [](double value) { return std::abs(value) < 1e3; });
      });
  return same ? open : subject;
}

}  // namespace

Subject::Subject(Model clean) : model(std::move(clean)), truth(enumerate(model)) {
  fragile = truth.status == Status::Unbounded ||
            (truth.status == Status::Infeasible && !stays_infeasible_in_wider_cones(*this)) ||
            (truth.status == Status::Optimal && !survives_narrower_cones(*this));
}

double Subject::size() const { return 0.1 + std::abs(truth.objective); }

Model relaxed(Model model) {
  for (int j = 0; j < model.variables().size(); ++j) model.set_integer(j, false);
  return model;
}

std::optional<Subject> without_loose_bounds(const Subject& subject) {
  if (subject.truth.status != Status::Optimal) return std::nullopt;
  Subject open = without_slack_continuous_bounds(subject);
  for (int j = 0; j < open.model.variables().size(); ++j) {
    Variable variable = open.model.variables()[j];
    if (!variable.integer) continue;
    if (is_barren(open, j, std::floor(variable.upper) + 1, kInfinity)) variable.upper = kInfinity;
    if (is_barren(open, j, -kInfinity, std::ceil(variable.lower) - 1)) variable.lower = -kInfinity;
    open.model.set_bounds(j, variable.lower, variable.upper);
  }
  if (open.model == subject.model) return std::nullopt;
  return open;
}

}  // namespace loxia::test
