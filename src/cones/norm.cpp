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

bool find_norm_face(int heads, std::span<const Interval> y, Face& face) {
  const auto zeros = std::ranges::count_if(y.subspan(heads), &Interval::is_zero);
  const bool tail_is_zero =
      heads + zeros == y.size() ||
      std::ranges::any_of(y.first(heads), [](Interval head) { return head.upper <= 0; });
  if (!tail_is_zero && zeros == 0) return false;
  face.clear();
  for (int k = 0; k < y.size(); ++k) {
    if (tail_is_zero) {
      face.limits.push_back({k, {0, k < heads && y[k].upper > 0 ? kInfinity : 0}});
    } else if (k < heads || !y[k].is_zero()) {
      face.members.push_back(k);
    }
  }
  return true;
}

}  // namespace loxia
