#pragma once

#include <algorithm>
#include <cmath>
#include <span>

#include "cones/cone.hpp"

// What the cones that bound a norm |t| share. Their heads come first, and t starts at `heads`.
namespace loxia {

inline double squared_norm(std::span<const double> t) {
  double sum = 0;
  for (const double value : t) sum += value * value;
  return sum;
}

inline double smallest_magnitude(Interval range) {
  return std::max({range.lower, -range.upper, 0.0});
}

inline void raise_lower(Interval& range, double lower) {
  range.lower = std::max(range.lower, lower);
}
inline void reduce_upper(Interval& range, double upper) {
  range.upper = std::min(range.upper, upper);
}
inline void limit_magnitude(Interval& range, double limit) {
  raise_lower(range, -limit);
  reduce_upper(range, limit);
}

/// The product of two upper limits of nonnegative values, where zero times infinity is zero.
inline double product_limit(double a, double b) { return a <= 0 || b <= 0 ? 0 : a * b; }

inline void add_unit_ray(int member, SparseRows& rays) {
  rays.push(member, 1);
  rays.end_row();
}

/// Completes the ray under construction with scale * t.
void end_ray_with_tail(int heads, std::span<const double> t, double scale, SparseRows& rays);

/// The smallest |t|^2 over the ranges.
double smallest_squared_norm(std::span<const Interval> t);
/// Narrows the ranges to |t|^2 <= limit.
void limit_squared_norm(std::span<Interval> t, double limit);

/// `Cone::find_face` for a cone whose heads bound the norm of t. A zero head confines t to zero;
/// the other heads are then nonnegative. Otherwise the zero members of t are dropped.
bool find_norm_face(int heads, std::span<const Interval> y, Face& face);

/// A multiplier that is off by this share of its size counts as exact.
inline constexpr double kRoundOff = 1e-9;
/// Where the exact multiplier of a face does not exist, a missing entry is taken as this share of
/// the others.
inline constexpr double kFaceApproximation = 1e-4;

}  // namespace loxia
