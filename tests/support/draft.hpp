#pragma once

#include <utility>
#include <vector>

#include "loxia/model.hpp"

namespace loxia::test {

/// The parts of a model, open to any change.
struct Draft {
  Draft() = default;
  explicit Draft(const Model& model)
      : variables(model.variables().begin(), model.variables().end()),
        rows(model.rows().begin(), model.rows().end()),
        cones(model.cones().begin(), model.cones().end()),
        quadratic(model.quadratic_terms().begin(), model.quadratic_terms().end()),
        sense(model.sense()),
        constant(model.objective_constant()) {}

  Model model() const {
    Model result;
    for (const Variable& variable : variables) result.add_variable(variable);
    for (const Row& row : rows) result.add_row(row);
    for (const ConeConstraint& cone : cones) result.add_cone(cone);
    for (const QuadraticTerm& term : quadratic) result.add_quadratic_term(term);
    result.set_sense(sense);
    result.set_objective_constant(constant);
    return result;
  }

  int add(Variable variable) {
    variables.push_back(std::move(variable));
    return static_cast<int>(variables.size()) - 1;
  }

  /// A new free variable that an equation ties to the expression.
  Affine named(const Affine& a) {
    const int name = add({});
    rows.push_back({a.terms, -a.constant, -a.constant});
    rows.back().terms.push_back({name, -1});
    return {{{name, 1}}, 0};
  }

  std::vector<Variable> variables;
  std::vector<Row> rows;
  std::vector<ConeConstraint> cones;
  std::vector<QuadraticTerm> quadratic;
  Sense sense = Sense::Minimize;
  double constant = 0;
};

inline void scale_row(Row& row, double positive_factor) {
  for (Term& term : row.terms) term.coefficient *= positive_factor;
  row.lower *= positive_factor;
  row.upper *= positive_factor;
}

}  // namespace loxia::test
