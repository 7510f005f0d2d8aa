#include "support/dual_cones.hpp"

#include <algorithm>
#include <cmath>

namespace loxia::test {

bool in_dual_cone(const Cone& cone, std::span<const double> z) {
  double size = 0;
  for (const double value : z) size = std::max(size, std::abs(value));
  const double slack = 1e-11 * size;
  if (!std::isfinite(size)) return false;
  if (cone.kind() == ConeKind::Exponential) {
    const double u = z[0] + slack, v = z[1] + slack, w = z[2];
    return u >= 0 && (w == 0 ? v >= 0 : w < 0 && v >= w - w * std::log(-w / u));
  }
  if (cone.kind() == ConeKind::Power) {
    const double a = cone.exponent();
    return z[0] >= 0 && z[1] >= 0 &&
           std::pow(z[0] / a, a) * std::pow(z[1] / (1 - a), 1 - a) >= std::abs(z[2]) - slack;
  }
  return cone.violation(z) <= slack;  // The others are self-dual.
}

}  // namespace loxia::test
