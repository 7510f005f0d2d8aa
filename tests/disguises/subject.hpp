#pragma once

#include <optional>

#include "support/enumeration.hpp"

namespace loxia::test {

/// A clean model, and the truth about it.
struct Subject {
  explicit Subject(Model clean);

  /// 1 for a minimization and -1 for a maximization.
  double sign() const { return model.sense() == Sense::Minimize ? 1 : -1; }
  /// What errors in the objective are measured against.
  double size() const;

  Model model;
  Enumeration truth;
  /// Whether round-off in the entries might change the truth, as where a cone has no interior.
  bool fragile = false;
};

/// The model with every integer made continuous.
Model relaxed(Model model);

/// The subject with infinite bounds in place of those that do not decide its optimal value, if it
/// has any such bounds.
std::optional<Subject> without_loose_bounds(const Subject& subject);

}  // namespace loxia::test
