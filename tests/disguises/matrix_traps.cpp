#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "disguises/expressions.hpp"
#include "disguises/traps.hpp"
#include "support/builders.hpp"

namespace loxia::test {
namespace {

// The lower triangle of a symmetric matrix of order 3, and the places of its diagonal.
using Triangle = std::array<double, 6>;
constexpr std::array<int, 3> kDiagonalPlaces{0, 2, 5};

Triangle triangle_at(std::span<const Affine> members, std::span<const double> x) {
  Triangle a{};
  for (int k = 0; k < a.size(); ++k) a[k] = value_at(members[k], x);
  return a;
}

double determinant_of(const Triangle& a) {
  return a[0] * (a[2] * a[5] - a[4] * a[4]) - a[1] * (a[1] * a[5] - a[4] * a[3]) +
         a[3] * (a[1] * a[4] - a[2] * a[3]);
}

// In increasing order, by the trigonometric solution of the characteristic cubic.
std::array<double, 3> spectrum_of(Triangle a) {
  const double mean = (a[0] + a[2] + a[5]) / 3;
  double squares = 2 * (a[1] * a[1] + a[3] * a[3] + a[4] * a[4]);
  for (const int k : kDiagonalPlaces) {
    a[k] -= mean;
    squares += a[k] * a[k];
  }
  const double radius = std::sqrt(squares / 6);
  const double cosine = std::clamp(determinant_of(a) / (2 * std::pow(radius, 3)), -1.0, 1.0);
  const auto root = [&](int k) {
    return mean + 2 * radius * std::cos((std::acos(cosine) + 2 * std::numbers::pi * k) / 3);
  };
  return {root(1), root(2), root(0)};
}

std::vector<Affine> plus_identity(std::vector<Affine> a, const Affine& multiple) {
  for (const int k : kDiagonalPlaces) a[k] = a[k] + multiple;
  return a;
}

// A design of experiments: four integers in 0..4, and the matrix V' diag(w (x + 0.2)) V.
struct Design {
  explicit Design(Random& random, const std::array<double, 3>& units = {1, 1, 1})
      : x(add_integers(s, 4, 0, 4)), matrix(6), asymmetry(6) {
    for (int k = 0; k < x.size(); ++k) {
      const double w = random.uniform(0.5, 2);
      std::array<double, 3> v{};
      for (int i = 0; i < 3; ++i) v[i] = units[i] * ((i == k ? 1.5 : 0) + random.uniform(-1, 1));
      for (int i = 0, entry = 0; i < 3; ++i) {
        for (int j = 0; j <= i; ++j, ++entry) {
          const Affine below = v[i] * (w * v[j]) * (x[k] + 0.2);
          const Affine above = v[j] * (w * v[i]) * (x[k] + 0.2);
          matrix[entry] = matrix[entry] + below;
          asymmetry[entry] = asymmetry[entry] + (below - above);
        }
      }
    }
  }

  // Minimizes `objective` under a budget. At its best, the objective is `function` of the matrix.
  Trap minimize(const Affine& objective, const std::function<double(const Triangle&)>& function) {
    const Affine count = x[0] + x[1] + x[2] + x[3];
    s.equal(count, kBudget);
    add_to_objective(s, objective);
    return enumerated_trap(s.model, [=, a = matrix](std::span<const double> point) {
      return value_at(count, point) == kBudget ? function(triangle_at(a, point)) : kInfinity;
    });
  }

  // The equations that CVXPY adds. Their entries are all zero or round-off.
  void declare_symmetric() {
    for (const int entry : {1, 3, 4}) s.equal(asymmetry[entry], 0);
  }

  static constexpr int kBudget = 8;
  Sketch s;
  std::vector<Affine> x;
  std::vector<Affine> matrix;
  std::vector<Affine> asymmetry;
};

Trap lambda_min(Random& random) {
  Design d(random);
  d.declare_symmetric();
  const Affine t = d.s.continuous();
  d.s.cone(ConeKind::Psd, plus_identity(d.matrix, t));
  return d.minimize(t, [](const Triangle& a) { return -spectrum_of(a)[0]; });
}

Trap lambda_max(Random& random) {
  Design d(random);
  d.declare_symmetric();
  const Affine t = d.s.continuous();
  std::vector<Affine> slack = d.matrix;
  for (Affine& entry : slack) entry = -1 * entry;
  d.s.cone(ConeKind::Psd, plus_identity(slack, t));
  return d.minimize(t, [](const Triangle& a) { return spectrum_of(a)[2]; });
}

// The two largest eigenvalues sum to the least 2 t + trace Z with Z and Z + t I - A both PSD.
Trap lambda_sum_largest(Random& random) {
  Design d(random);
  d.declare_symmetric();
  const Affine t = d.s.continuous();
  std::vector<Affine> z(6), slack(6);
  for (int k = 0; k < z.size(); ++k) {
    z[k] = d.s.continuous();
    slack[k] = z[k] - d.matrix[k];
  }
  d.s.cone(ConeKind::Psd, z);
  d.s.cone(ConeKind::Psd, plus_identity(slack, t));
  return d.minimize(2 * t + z[0] + z[2] + z[5],
                    [](const Triangle& a) { return spectrum_of(a)[1] + spectrum_of(a)[2]; });
}

// b' A^-1 b, which is det(A + b b') / det(A) - 1.
Trap matrix_frac(Random& random) {
  Design d(random);
  d.declare_symmetric();
  const std::array b{random.uniform(1, 3), random.uniform(-3, 3), random.uniform(-3, 3)};
  const Affine t = d.s.continuous();
  std::vector<Affine> bordered = d.matrix;
  bordered.insert(bordered.end(), {constant(b[0]), constant(b[1]), constant(b[2]), t});
  d.s.cone(ConeKind::Psd, bordered);
  return d.minimize(t, [=](const Triangle& a) {
    Triangle updated = a;
    for (int i = 0, entry = 0; i < 3; ++i) {
      for (int j = 0; j <= i; ++j) updated[entry++] += b[i] * b[j];
    }
    return determinant_of(updated) / determinant_of(a) - 1;
  });
}

// The largest least eigenvalue of R' diag(w x) R for a rotation R, with continuous x that sum to
// one. Both w x are then equal.
Trap continuous_lambda_min(Random& random) {
  const double angle = random.uniform(0.3, 1.2);
  const double c = std::cos(angle), n = std::sin(angle);
  const double w0 = random.uniform(1, 5), w1 = random.uniform(1, 5);
  Sketch s;
  const Affine x0 = s.continuous(0), x1 = s.continuous(0);
  const Affine t = s.continuous(-kInfinity, kInfinity, -1);
  s.at_most(x0 + x1, 1);
  s.cone(ConeKind::Psd, {c * c * w0 * x0 + n * n * w1 * x1 - t, c * n * (w0 * x0 - w1 * x1),
                         n * n * w0 * x0 + c * c * w1 * x1 - t});
  const double entry = c * n * w0;
  s.equal((std::nextafter(entry, kInfinity) - entry) * x0, 0);
  return {s.model, -1 / (1 / w0 + 1 / w1)};
}

// The cheapest design whose least eigenvalue reaches a floor, with every entry near 1e-8.
Trap tiny_psd_entries(Random& random) {
  const double unit = random.uniform(3e-5, 1e-4);
  Design d(random, {unit, unit, unit});
  const Affine cost = weighted_sum(d.x, 1, 2, random);
  add_to_objective(d.s, cost);
  const auto shortfall = [a = d.matrix](std::span<const double> x) {
    return -spectrum_of(triangle_at(a, x))[0];
  };
  const double limit = limit_between_points(d.s.model, shortfall);
  d.s.cone(ConeKind::Psd, plus_identity(d.matrix, constant(limit)));
  return enumerated_trap(d.s.model, [=](std::span<const double> x) {
    return shortfall(x) <= limit ? value_at(cost, x) : kInfinity;
  });
}

// With Z lower triangular, [diag(Z) Z'; Z A] is PSD only if det A >= the product of diag(Z).
Trap log_det_in_raw_units(Random& random) {
  const double unit = random.uniform(100, 250);
  Design d(random, {1, unit, unit * unit});
  std::vector<Affine> z(6);
  for (Affine& entry : z) entry = d.s.continuous();
  const std::vector<Affine>& a = d.matrix;
  const Affine o;
  d.s.cone(ConeKind::Psd, {z[0], o, z[2], o,    o,    z[5], z[0], o,    o,    a[0], z[1],
                           z[2], o, a[1], a[2], z[3], z[4], z[5], a[3], a[4], a[5]});
  Affine objective;
  for (const int k : kDiagonalPlaces) {
    const Affine logarithm = d.s.continuous();
    d.s.cone(ConeKind::Exponential, {z[k], constant(1), logarithm});
    objective = objective - logarithm;
  }
  return d.minimize(objective, [](const Triangle& at) { return -std::log(determinant_of(at)); });
}

}  // namespace

std::vector<TrapKind> matrix_traps() {
  return {
      {"lambda_min", lambda_min},
      {"lambda_max", lambda_max},
      {"lambda_sum_largest", lambda_sum_largest},
      {"matrix_frac", matrix_frac},
      {"continuous_lambda_min", continuous_lambda_min},
      {"tiny_psd_entries", tiny_psd_entries, 24},
      {"log_det_in_raw_units", log_det_in_raw_units},
  };
}

}  // namespace loxia::test
