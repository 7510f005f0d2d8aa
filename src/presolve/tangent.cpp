#include "presolve/tangent.hpp"

#include <algorithm>
#include <cmath>

#include "cones/norm.hpp"
#include "support/last_digits.hpp"

namespace loxia {
namespace {

constexpr double kNearBoundaryShare = 1e-6;

// What the heads allow the squared norm to be.
double head_square(int heads, std::span<const double> y) {
  return heads == 1 ? y[0] * y[0] : 2 * y[0] * y[1];
}

// The entries of z that are still zero are open. The open part of the tail will be minus a factor
// times the corner's. Sets the open heads and returns that factor, or NaN if there is none. `given`
// is the squared norm of z's tail so far, and `open` that of the corner over the open part.
double complete_heads(int heads, std::span<const double> corner, std::span<double> z, double given,
                      double open) {
  const auto open_heads = std::ranges::count(z.first(heads), 0);
  if (open_heads == 0) {
    const double left = head_square(heads, z) - given;
    return std::abs(left) <= kLastDigits * given ? 0 : std::sqrt(left / open);
  }
  if (open_heads < heads) {
    const int known = z[0] > 0 ? 0 : 1;
    const double factor = z[known] / corner[1 - known];
    z[1 - known] = (given + factor * factor * open) / (2 * z[known]);
    return factor;
  }
  const double factor = given == 0 ? 1 : std::sqrt(given / (head_square(heads, corner) - open));
  const double square = given + factor * factor * open;
  if (heads == 1) {
    z[0] = std::sqrt(square);
  } else {
    z[0] = factor * corner[1];
    z[1] = square / (2 * z[0]);
  }
  return factor;
}

}  // namespace

bool is_near_boundary(int heads, std::span<const double> corner) {
  const double square = squared_norm(corner.subspan(heads));
  return std::abs(head_square(heads, corner) - square) < kNearBoundaryShare * square;
}

double complete_tangent(int heads, std::span<const double> corner, std::span<double> z) {
  double open = 0;
  for (int k = 0; k < z.size(); ++k) {
    if (k < heads && (z[k] < 0 || corner[k] <= 0)) return 0;
    if (k >= heads && z[k] == 0) open += corner[k] * corner[k];
  }
  const double factor = complete_heads(heads, corner, z, squared_norm(z.subspan(heads)), open);
  const double size = std::max(z[0], z[heads - 1]);
  if (!std::isfinite(factor + z[0] + z[heads - 1]) || size == 0) return 0;
  for (int k = 0; k < z.size(); ++k)
    z[k] = (k >= heads && z[k] == 0 ? -factor * corner[k] : z[k]) / size;
  return size;
}

int touched_ray(int heads, std::span<const double> z, std::vector<double>& direction) {
  direction.assign(z.begin(), z.end());
  std::swap(direction[0], direction[heads - 1]);
  for (double& value : std::span(direction).subspan(heads)) value = 0 - value;
  return direction[0] == 1 ? 0 : 1;
}

}  // namespace loxia
