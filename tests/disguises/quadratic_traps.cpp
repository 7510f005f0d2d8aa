#include <algorithm>
#include <array>
#include <cmath>

#include "disguises/expressions.hpp"
#include "disguises/traps.hpp"

namespace loxia::test {
namespace {

// max k - curvature k^2 over all integers.
Trap parabola(double curvature) {
  Sketch s;
  s.integer(-kInfinity, kInfinity, 1);
  s.model.set_sense(Sense::Maximize);
  s.model.add_quadratic_term({0, 0, -curvature});
  const auto height = [=](double k) { return k - curvature * k * k; };
  return {s.model, height(std::round(0.5 / curvature)),
          [=](std::span<const double> x) { return height(x[0]); }};
}

Trap bounded_large_square(Random& random) {
  const double least = random.integer(1'500'000, 4'000'000);
  const double weight = random.uniform(1, 3) / least;
  Sketch s;
  const Affine k = s.integer();
  s.at_least(k, least);
  s.at_most(k, 2 * least);
  s.model.add_quadratic_term({0, 0, weight});
  return {s.model, weight * least * least, [=](std::span<const double> x) {
            return x[0] >= least ? weight * x[0] * x[0] : kInfinity;
          }};
}

// The whole budget goes into one of the assets, for its return less its variance.
Trap assets_in_dollars(Random& random) {
  constexpr int kAssets = 2;
  const double budget = 1e8;
  Sketch s;
  const std::vector<Affine> held = add_integers(s, kAssets, 0, 1);
  s.at_most(held[0] + held[1], 1);
  std::array<double, kAssets> values{};
  Affine spent;
  for (int j = 0; j < kAssets; ++j) {
    const double rate = random.uniform(0.07, 0.15);
    const double variance = random.uniform(0.01, 0.06) / budget;
    const Affine dollars = s.continuous(0, kInfinity, rate);
    s.model.add_quadratic_term({kAssets + j, kAssets + j, -variance});
    s.at_most(dollars - budget * held[j], 0);
    spent = spent + dollars;
    values[j] = rate * budget - variance * budget * budget;
  }
  s.equal(spent, budget);
  s.model.set_sense(Sense::Maximize);
  return {s.model, std::ranges::max(values),
          [=](std::span<const double> x) { return x[0] + x[1] == 1 ? values[x[1]] : kInfinity; }};
}

// At most two of four free weights, which sum to one, are switched on through a big-M near 1e8.
Trap big_m(Random& random) {
  constexpr int kCount = 4;
  const double big = random.uniform(1e8, 5e8);
  Sketch s;
  const std::vector<Affine> on = add_integers(s, kCount, 0, 1);
  const Affine charge = weighted_sum(on, 0.2, 1, random);
  add_to_objective(s, charge);
  std::array<double, kCount> cost{};
  Affine total;
  for (int j = 0; j < kCount; ++j) {
    cost[j] = random.uniform(-4, -2);
    const Affine weight = s.continuous(-kInfinity, kInfinity, cost[j]);
    s.at_most(weight - big * on[j], 0);
    s.at_least(weight + big * on[j], 0);
    total = total + weight;
  }
  s.equal(total, 1);
  s.at_most(on[0] + on[1] + on[2] + on[3], 2);
  std::array<std::array<double, kCount>, kCount> q{};
  for (int factor = 0; factor <= kCount; ++factor) {
    std::array<double, kCount> loading{};
    for (double& value : loading) value = random.normal();
    for (int i = 0; i < kCount; ++i) {
      for (int j = 0; j < kCount; ++j) {
        q[i][j] += loading[i] * loading[j];
        s.model.add_quadratic_term({kCount + i, kCount + j, loading[i] * loading[j]});
      }
    }
  }
  return enumerated_trap(s.model, [=](std::span<const double> x) {
    std::vector<int> chosen;
    for (int j = 0; j < kCount; ++j) {
      if (x[j] == 1) chosen.push_back(j);
    }
    if (chosen.empty() || chosen.size() > 2) return kInfinity;
    // Moving a weight w from i to j adds slope w + curvature w^2.
    const int i = chosen.front(), j = chosen.back();
    const double slope = cost[j] - cost[i] + 2 * (q[i][j] - q[i][i]);
    const double curvature = q[i][i] - 2 * q[i][j] + q[j][j];
    return value_at(charge, x) + cost[i] + q[i][i] - (i == j ? 0 : slope * slope / (4 * curvature));
  });
}

// a x - y >= a most cannot hold with x <= most and y >= 1. Its terms pass 2^31, and it misses by 1.
Trap row_past_2e31(Random& random) {
  const int most = random.integer(5, 20);
  const double a = std::ceil(0x1p31 / most) + random.integer(0, 3);
  Sketch s;
  const std::vector<Affine> x = add_integers(s, 2, 1, most);
  const Affine excess = x[1] - a * x[0] + a * most;
  s.at_most(excess, 0);
  return enumerated_trap(s.model, [=](std::span<const double> point) {
    return value_at(excess, point) <= 0 ? 0 : kInfinity;
  });
}

// The additive relationships of a random pedigree. Animals that are unrelated given their parents
// have zeros in its Cholesky factor, which floating point fills with round-off.
std::vector<std::vector<double>> relationships(int animals, int founders, Random& random) {
  std::vector<std::vector<double>> a(animals, std::vector<double>(animals));
  for (int i = 0; i < animals; ++i) {
    a[i][i] = 1;
    if (i < founders) continue;
    const int sire = random.integer(0, i - 1);
    const int dam = (sire + random.integer(1, i - 1)) % i;
    for (int j = 0; j < i; ++j) a[i][j] = a[j][i] = (a[sire][j] + a[dam][j]) / 2;
    a[i][i] += a[sire][dam] / 2;
  }
  return a;
}

// Selects a fixed number of animals for their merit less their coancestry.
Trap pedigree(Random& random) {
  constexpr int kAnimals = 13;
  constexpr int kSelected = 5;
  const auto a = relationships(kAnimals, 4, random);
  const double penalty = random.uniform(100, 300);
  Sketch s;
  const std::vector<Affine> chosen = add_integers(s, kAnimals, 0, 1);
  const Affine merit = weighted_sum(chosen, -3000, -1000, random);
  const Affine count = weighted_sum(chosen, 1, 1, random);
  add_to_objective(s, merit);
  s.equal(count, kSelected);
  for (int i = 0; i < kAnimals; ++i) {
    for (int j = 0; j < kAnimals; ++j) s.model.add_quadratic_term({i, j, penalty * a[i][j]});
  }
  return enumerated_trap(s.model, [=](std::span<const double> x) {
    if (value_at(count, x) != kSelected) return kInfinity;
    double value = value_at(merit, x);
    for (int i = 0; i < kAnimals; ++i) {
      for (int j = 0; j < kAnimals; ++j) value += penalty * a[i][j] * x[i] * x[j];
    }
    return value;
  });
}

}  // namespace

std::vector<TrapKind> quadratic_traps() {
  return {
      {"parabola_3e_7", [](Random&) { return parabola(3e-7); }, 1},
      {"parabola_past_1e12", [](Random& random) { return parabola(random.uniform(1e-7, 4e-7)); }},
      {"flat_parabola", [](Random& random) { return parabola(random.uniform(1e-9, 9e-9)); }},
      {"bounded_large_square", bounded_large_square},
      {"assets_in_dollars", assets_in_dollars},
      {"big_m", big_m},
      {"row_past_2e31", row_past_2e31},
      {"pedigree", pedigree},
  };
}

}  // namespace loxia::test
