#include "cones/norm.hpp"

namespace loxia {

void end_ray_with_tail(int heads, std::span<const double> t, double scale, SparseRows& rays) {
  for (int i = 0; i < t.size(); ++i) rays.push(heads + i, scale * t[i]);
  rays.end_row();
}

double smallest_squared_norm(std::span<const Interval> t) {
  double sum = 0;
  for (const Interval range : t) sum += smallest_magnitude(range) * smallest_magnitude(range);
  return sum;
}

void limit_squared_norm(std::span<Interval> t, double limit) {
  if (limit == kInfinity) return;
  // If the limit cannot be met, the range of a head crosses instead.
  const double room = std::max(0.0, limit - smallest_squared_norm(t));
  for (Interval& range : t) {
    const double own = smallest_magnitude(range);
    limit_magnitude(range, std::max(own, std::sqrt(room + own * own)));
  }
}

Face zero_tail_face(int heads, std::span<const Interval> y) {
  Face face;
  for (int k = 0; k < y.size(); ++k) {
    face.limits.push_back({k, {0, k < heads && y[k].upper > 0 ? kInfinity : 0}});
  }
  return face;
}

std::optional<Face> without_zero_tail(int heads, std::span<const Interval> y,
                                      ConePtr (*make)(int)) {
  const auto zeros =
      std::count_if(y.begin() + heads, y.end(), [](Interval t) { return t.is_zero(); });
  if (heads + zeros == y.size()) return zero_tail_face(heads, y);
  if (zeros == 0) return std::nullopt;
  Face face;
  for (int k = 0; k < y.size(); ++k) {
    if (k < heads || !y[k].is_zero()) face.members.push_back(k);
  }
  face.cone = make(static_cast<int>(face.members.size()));
  return face;
}

}  // namespace loxia
