#pragma once

#include <span>
#include <vector>

#include "loxia/explain.hpp"

namespace loxia {

/// Every constraint of the model, without its name: rows and cones, integralities, then bounds.
std::vector<ConstraintRef> all_constraints(const Model& model);

/// Some of a model's constraints as a model of their own, without an objective and without the
/// variables that they do not mention.
class Subsystem {
 public:
  Subsystem(const Model& whole, std::span<const ConstraintRef> constraints);

  const Model& model() const { return model_; }

  /// What each constraint, in the order given, contributes to a certificate of infeasibility: its
  /// largest multiplier times its largest number, which scaling the constraint does not change.
  std::vector<double> shares(const Duals& certificate) const;

 private:
  struct Place {
    ConstraintKind kind;
    int index;
  };

  Place add(const Model& whole, const ConstraintRef& constraint);
  int own_variable(int variable);
  void renumber(std::vector<Term>& terms);

  Model model_;
  std::vector<int> own_variables_;  ///< By variable of the whole model; -1 if not mentioned.
  std::vector<Place> places_;
};

}  // namespace loxia
