#include "conic/program/lines.hpp"

#include <cmath>

namespace loxia::conic {

void Lines::derive(int first, double factor, int second) {
  const auto difference = [factor](double a, double b) {
    constexpr double kRoundOff = 1e-15;
    return std::abs(a - factor * b) <= kRoundOff * std::abs(a) ? 0 : a - factor * b;
  };
  merge_rows(entries(first), entries(second),
             [&](int column, double a, double b) { derived_.push(column, difference(a, b)); });
  derived_.end_row();
  derived_constant_.push_back(difference(constant(first), constant(second)));
}

}  // namespace loxia::conic
