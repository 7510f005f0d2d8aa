#pragma once

#include "loxia/model.hpp"

namespace loxia {

struct Interval {
  double lower = -kInfinity;
  double upper = kInfinity;

  bool is_constant() const { return lower == upper; }
  bool is_zero() const { return lower == 0 && upper == 0; }
};

}  // namespace loxia
