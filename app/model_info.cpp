#include "model_info.hpp"

#include <algorithm>
#include <cmath>

#include "frontends.hpp"

namespace loxia::cli {

void MagnitudeRange::add(double value) {
  if (value == 0 || std::isinf(value)) return;
  smallest = std::min(smallest, std::abs(value));
  largest = std::max(largest, std::abs(value));
}

ModelInfo::ModelInfo(const Model& model)
    : sense(model.sense()),
      variables(model.variables().size()),
      rows(model.rows().size()),
      quadratic_terms(model.quadratic_terms().size()) {
  const auto add_terms = [&](const std::vector<Term>& terms) {
    nonzeros += std::ssize(terms);
    for (const Term& term : terms) coefficients.add(term.coefficient);
  };
  for (const Variable& variable : model.variables()) {
    if (variable.integer) ++integers;
    if (variable.integer && variable.lower >= 0 && variable.upper <= 1) ++binaries;
    costs.add(variable.cost);
    bounds.add(variable.lower);
    bounds.add(variable.upper);
  }
  for (const QuadraticTerm& term : model.quadratic_terms()) costs.add(term.coefficient);
  for (const Row& row : model.rows()) {
    if (row.lower == row.upper) ++equations;
    add_terms(row.terms);
    constants.add(row.lower);
    constants.add(row.upper);
  }
  for (const ConeConstraint& cone : model.cones()) {
    const int size = static_cast<int>(cone.members.size());
    ConeCount& tally = cones[cone.kind];
    ++tally.count;
    tally.largest =
        std::max(tally.largest, cone.kind == ConeKind::Psd ? triangle_order(size) : size);
    for (const Affine& member : cone.members) {
      add_terms(member.terms);
      constants.add(member.constant);
    }
  }
}

}  // namespace loxia::cli
