#pragma once

#include <vector>

#include "linalg/sparse_rows.hpp"
#include "model/frontier.hpp"

namespace loxia {

/// Sums of integer variables with whole coefficients, which a frontier may bound like a variable.
struct IntegerSums {
  int first = 0;  ///< The number of the first sum, which is the count of the variables.
  std::vector<std::vector<Entry>> terms;

  int end() const { return first + static_cast<int>(terms.size()); }
  /// Adds the sums of `other` that are missing, and gives a frontier over those in these numbers.
  Frontier adopt(const IntegerSums& other, Frontier frontier);

  bool operator==(const IntegerSums& other) const {
    return terms == other.terms && (terms.empty() || first == other.first);
  }
};

}  // namespace loxia
