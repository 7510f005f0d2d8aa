#include <cmath>

#include "disguises/expressions.hpp"
#include "disguises/traps.hpp"
#include "support/builders.hpp"

namespace loxia::test {
namespace {

double norm_at(std::span<const Affine> members, std::span<const double> x) {
  double norm = 0;
  for (const Affine& member : members) norm = std::hypot(norm, value_at(member, x));
  return norm;
}

void limit_norm(Sketch& s, const Affine& head, std::vector<Affine> tail) {
  tail.insert(tail.begin(), head);
  s.cone(ConeKind::SecondOrder, tail);
}

// min t with y^2 <= t as (1 + t, 1 - t, 2 y), and y >= least. A limit on t is loose.
Trap continuous_square(double least, bool limited) {
  Sketch s;
  const Affine t = s.continuous(-kInfinity, kInfinity, 1);
  const Affine y = s.continuous();
  s.at_least(y, least);
  if (limited) s.at_most(t, 500 * least * least);
  limit_norm(s, t + 1, {1 - t, 2 * y});
  return {s.model, least * least};
}

// Integers in 0..4 under a norm whose coefficients are whole multiples of `unit`.
Trap norm_coefficients(int count, double unit, Random& random) {
  Sketch s;
  const std::vector<Affine> x = add_integers(s, count, 0, 4);
  Affine loss;
  for (const Affine& part : x) loss = loss - random.integer(1, 9) * part;
  add_to_objective(s, loss);
  std::vector<int> centre(count);
  for (int& value : centre) value = random.integer(0, 4);
  std::vector<Affine> tail(count + 1);
  for (Affine& member : tail) {
    for (int j = 0; j < count; ++j)
      member = member + unit * random.integer(-9, 9) * (x[j] - centre[j]);
    member = member + unit * random.integer(-9, 9);
  }
  const auto norm = [=](std::span<const double> point) { return norm_at(tail, point); };
  // The squared norm is a whole number of squared units, so no point lies on this sphere.
  const std::vector<double> middle(centre.begin(), centre.end());
  const double radius =
      unit * (std::ceil(norm(middle) / unit) + random.integer(0, 3 * count) + 0.5);
  limit_norm(s, constant(radius), tail);
  return enumerated_trap(s.model, [=](std::span<const double> point) {
    return norm(point) <= radius ? value_at(loss, point) : kInfinity;
  });
}

// A sum of reciprocals of numbers near 1e7, each as (a + t, a - t, 2).
Trap reciprocals_of_1e7(Random& random) {
  const double unit = random.uniform(2e6, 8e6);
  const int budget = random.integer(3, 6);
  Sketch s;
  const std::vector<Affine> x = add_integers(s, 2, 0, budget);
  s.at_most(x[0] + x[1], budget);
  std::vector<double> weights;
  for (const Affine& part : x) {
    weights.push_back(random.uniform(1, 4));
    const Affine t = s.continuous(-kInfinity, kInfinity, weights.back() * unit);
    const Affine a = unit * (part + 0.5);
    limit_norm(s, a + t, {a - t, constant(2)});
  }
  return enumerated_trap(s.model, [=](std::span<const double> point) {
    if (point[0] + point[1] > budget) return kInfinity;
    return weights[0] / (point[0] + 0.5) + weights[1] / (point[1] + 0.5);
  });
}

// Least squares over integers with five values each, far from the origin.
Trap far_integers(Random& random) {
  const double origin = random.integer(30'000'000, 90'000'000);
  Sketch s;
  const std::vector<Affine> x = add_integers(s, 4, origin, origin + 4);
  std::vector<Affine> misses(5);
  for (Affine& miss : misses) {
    for (const Affine& part : x) miss = miss + random.normal() * (part - (origin + 2));
    miss = miss + 2 * random.normal();
  }
  limit_norm(s, s.continuous(-kInfinity, kInfinity, 1), misses);
  return enumerated_trap(s.model,
                         [=](std::span<const double> point) { return norm_at(misses, point); });
}

// With the binary at 0, an equation leaves the cone (r, r, y), so y is 0. A violation of e would
// buy y = -sqrt(2 e r), and r is free. At 1, y goes to its bound for less than the binary costs.
Trap cone_on_a_ray(Random& random) {
  const double reach = random.uniform(1, 4);
  const double price = reach + random.uniform(1, 3);
  const double fixed_cost = random.uniform(0.5, 2);
  Sketch s;
  const Affine on = s.binary(price);
  const Affine r = s.continuous();
  const Affine along = s.continuous();
  const Affine y = s.continuous(-reach, reach, 1);
  s.model.set_objective_constant(fixed_cost);
  s.equal(r - along - on, 0);
  limit_norm(s, r, {along, y});
  return enumerated_trap(
      s.model, [=](std::span<const double> x) { return fixed_cost + x[0] * (price - reach); });
}

}  // namespace

std::vector<TrapKind> norm_traps() {
  return {
      {"square_of_1e4", [](Random&) { return continuous_square(1e4, false); }, 1},
      {"continuous_square",
       [](Random& random) { return continuous_square(random.uniform(1e4, 3e4), true); }},
      {"norm_coefficients_1e6", [](Random& random) { return norm_coefficients(4, 1e6, random); },
       30},
      {"norm_coefficients_1e8", [](Random& random) { return norm_coefficients(2, 1e8, random); },
       100},
      {"reciprocals_of_1e7", reciprocals_of_1e7},
      {"far_integers", far_integers, 24},
      {"cone_on_a_ray", cone_on_a_ray},
  };
}

}  // namespace loxia::test
