#pragma once

#include <optional>
#include <vector>

#include "model/problem.hpp"

namespace loxia {

/// A sparse principal component, as a relaxation of a problem: minimize constant + <costs, X> over
/// the PSD matrices X with a trace in a range, and at most `most` nonzeros on the diagonal.
struct ComponentModel {
  int order = 0;
  std::vector<double> costs;  ///< Full and symmetric.
  double constant = 0;
  Interval trace;             ///< Its upper end is finite.
  std::vector<int> switches;  ///< For each diagonal entry, a binary that it needs.
  int most = 0;               ///< From 1 to `order` - 1.

  static std::optional<ComponentModel> find(const Problem& problem);
};

}  // namespace loxia
