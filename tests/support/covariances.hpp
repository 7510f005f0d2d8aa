#pragma once

#include <fmt/format.h>

#include <string>
#include <vector>

#include "loxia/model.hpp"
#include "support/random.hpp"

namespace loxia::test {

enum class SavedAs { SixDigits, SixDecimals, Float };

inline double as_saved(double value, SavedAs format) {
  if (format == SavedAs::Float) return static_cast<float>(value);
  return std::stod(format == SavedAs::SixDigits ? fmt::format("{:.6g}", value)
                                                : fmt::format("{:.6f}", value));
}

/// x'Qx, where Q is a covariance of this rank that went through a file.
inline std::vector<QuadraticTerm> saved_covariance(int order, int rank, SavedAs format,
                                                   Random& random) {
  std::vector<double> loads(static_cast<std::size_t>(order) * rank);
  for (double& load : loads) load = (random.chance(0.5) ? 1 : -1) * random.uniform(0.05, 0.3);
  std::vector<QuadraticTerm> terms;
  for (int i = 0; i < order; ++i) {
    for (int j = i; j < order; ++j) {
      double entry = 0;
      for (int k = 0; k < rank; ++k) entry += loads[i * rank + k] * loads[j * rank + k];
      terms.push_back({i, j, (i == j ? 1 : 2) * as_saved(entry, format)});
    }
  }
  return terms;
}

inline double quadratic_value(const std::vector<QuadraticTerm>& terms,
                              const std::vector<double>& x) {
  double sum = 0;
  for (const QuadraticTerm& term : terms) sum += term.coefficient * x[term.first] * x[term.second];
  return sum;
}

}  // namespace loxia::test
