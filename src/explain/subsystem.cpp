#include "explain/subsystem.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace loxia {
namespace {

double largest_number(std::span<const Term> terms, double constant) {
  double largest = std::isfinite(constant) ? std::abs(constant) : 0;
  for (const Term& term : terms) largest = std::max(largest, std::abs(term.coefficient));
  return largest;
}

double row_share(const Row& row, double multiplier) {
  return std::abs(multiplier) * largest_number(row.terms, multiplier > 0 ? row.lower : row.upper);
}

double cone_share(const ConeConstraint& cone, std::span<const double> multipliers) {
  double share = 0;
  for (int k = 0; k < multipliers.size(); ++k) {
    const Affine& member = cone.members[k];
    share =
        std::max(share, std::abs(multipliers[k]) * largest_number(member.terms, member.constant));
  }
  return share;
}

double bound_share(double bound, double multiplier) {
  return std::max(0.0, multiplier) * std::max(1.0, std::abs(bound));
}

}  // namespace

std::vector<ConstraintRef> all_constraints(const Model& model) {
  std::vector<ConstraintRef> all;
  const auto variables = model.variables();
  for (int i = 0; i < model.rows().size(); ++i) all.push_back({ConstraintKind::Row, i});
  for (int k = 0; k < model.cones().size(); ++k) all.push_back({ConstraintKind::Cone, k});
  for (int j = 0; j < variables.size(); ++j) {
    if (variables[j].integer) all.push_back({ConstraintKind::Integrality, j});
  }
  for (int j = 0; j < variables.size(); ++j) {
    if (variables[j].lower > -kInfinity) all.push_back({ConstraintKind::LowerBound, j});
    if (variables[j].upper < kInfinity) all.push_back({ConstraintKind::UpperBound, j});
  }
  return all;
}

Subsystem::Subsystem(const Model& whole, std::span<const ConstraintRef> constraints)
    : own_variables_(whole.variables().size(), -1) {
  for (const ConstraintRef& constraint : constraints) places_.push_back(add(whole, constraint));
}

int Subsystem::own_variable(int variable) {
  if (own_variables_[variable] < 0) own_variables_[variable] = model_.add_variable({});
  return own_variables_[variable];
}

void Subsystem::renumber(std::vector<Term>& terms) {
  for (Term& term : terms) term.variable = own_variable(term.variable);
}

Subsystem::Place Subsystem::add(const Model& whole, const ConstraintRef& constraint) {
  const ConstraintKind kind = constraint.kind;
  if (kind == ConstraintKind::Row) {
    Row row = whole.rows()[constraint.index];
    renumber(row.terms);
    return {kind, model_.add_row(std::move(row))};
  }
  if (kind == ConstraintKind::Cone) {
    ConeConstraint cone = whole.cones()[constraint.index];
    for (Affine& member : cone.members) renumber(member.terms);
    return {kind, model_.add_cone(std::move(cone))};
  }
  const int j = own_variable(constraint.index);
  const Variable& given = whole.variables()[constraint.index];
  const Variable& own = model_.variables()[j];
  if (kind == ConstraintKind::LowerBound) model_.set_bounds(j, given.lower, own.upper);
  if (kind == ConstraintKind::UpperBound) model_.set_bounds(j, own.lower, given.upper);
  if (kind == ConstraintKind::Integrality) model_.set_integer(j, true);
  return {kind, j};
}

std::vector<double> Subsystem::shares(const Duals& certificate) const {
  const auto share = [&](const Place& place) {
    const int k = place.index;
    switch (place.kind) {
      case ConstraintKind::Row:
        return row_share(model_.rows()[k], certificate.rows[k]);
      case ConstraintKind::Cone:
        return cone_share(model_.cones()[k], certificate.cones[k]);
      case ConstraintKind::LowerBound:
        return bound_share(model_.variables()[k].lower, certificate.bounds[k]);
      case ConstraintKind::UpperBound:
        return bound_share(model_.variables()[k].upper, -certificate.bounds[k]);
      case ConstraintKind::Integrality:
        break;
    }
    return 0.0;
  };
  std::vector<double> result(places_.size());
  std::ranges::transform(places_, result.begin(), share);
  return result;
}

}  // namespace loxia
