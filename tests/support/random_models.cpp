#include "support/random_models.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "support/builders.hpp"
#include "support/disguise.hpp"

namespace loxia::test {
namespace {

// Builds constraints around a planted point.
class Planter {
 public:
  explicit Planter(std::uint64_t seed) : random_(seed) {}

  Model build(std::span<const ConeKind> kinds) {
    for (int k = random_.integer(2, 3); k > 0; --k) {
      const int lower = random_.integer(-2, 1);
      const int upper = lower + random_.integer(1, 3);
      add({static_cast<double>(lower), static_cast<double>(upper), cost(), true},
          random_.integer(lower, upper));
    }
    for (int k = random_.integer(0, 3); k > 0; --k) {
      const double value = random_.uniform(-2, 2);
      add({value - random_.uniform(0, 3), value + random_.uniform(0, 3), cost()}, value);
    }
    for (int k = random_.integer(0, 2); k > 0; --k) add_row();
    for (int k = random_.integer(1, 3); k > 0; --k) {
      add_cone(kinds[random_.integer(0, static_cast<int>(kinds.size()) - 1)]);
    }
    if (random_.chance(0.3))
      add_switched_cone(kinds[random_.integer(0, static_cast<int>(kinds.size()) - 1)]);
    if (random_.chance(0.15)) add_quadratic();
    if (random_.chance(0.08)) add_ray();
    model_.set_objective_constant(random_.uniform(-5, 5));
    return model_;
  }

 private:
  double cost() { return random_.chance(0.15) ? 0 : random_.normal(); }

  int add(Variable variable, double value) {
    point_.push_back(value);
    return model_.add_variable(std::move(variable));
  }

  // A random form with this value at the planted point.
  Affine form_worth(double value, double density = 0.5) {
    Affine form{{}, value};
    for (int j = 0; j < point_.size(); ++j) {
      if (!random_.chance(density) || std::isinf(model_.variables()[j].upper)) continue;
      form.terms.push_back({j, std::round(8 * random_.normal()) / 8});
      form.constant -= form.terms.back().coefficient * point_[j];
    }
    return form;
  }

  // Negative now and then, which cuts the planted point off.
  double margin() {
    return random_.chance(0.12) ? -random_.uniform(0.3, 2) : random_.uniform(0.1, 2);
  }

  void add_row() {
    const Affine form = form_worth(0, 0.7);
    const bool equation = random_.chance(0.25);
    const double upper = -form.constant + (equation ? 0 : margin());
    model_.add_row({form.terms,
                    equation              ? upper
                    : random_.chance(0.3) ? upper - 2
                                          : -kInfinity,
                    upper});
  }

  // Members on the boundary of a cone.
  std::vector<double> boundary_point(ConeConstraint& cone) {
    const double a = random_.uniform(0.3, 2);
    const double b = random_.normal();
    std::vector<double> y;
    const auto add_tail = [&](int size, double norm) {
      std::vector<double> tail(size);
      for (double& t : tail) t = random_.normal();
      const double length =
          std::sqrt(std::inner_product(tail.begin(), tail.end(), tail.begin(), 0.0));
      for (const double t : tail) y.push_back(t * norm / length);
    };
    switch (cone.kind) {
      case ConeKind::SecondOrder:
        y = {a};
        add_tail(random_.integer(1, 4), a);
        break;
      case ConeKind::RotatedSecondOrder:
        y = {a, random_.uniform(0.3, 2)};
        add_tail(random_.integer(1, 4), std::sqrt(2 * a * y[1]));
        break;
      case ConeKind::Exponential:
        y = {a * std::exp(b), a, a * b};
        break;
      case ConeKind::DualExponential:
        y = {a * std::exp(b - 1), -a * b, -a};
        break;
      case ConeKind::Power:
      case ConeKind::DualPower: {
        for (int k = random_.integer(1, 4); k > 0; --k)
          cone.weights.push_back(random_.integer(1, 4));
        const double total = std::accumulate(cone.weights.begin(), cone.weights.end(), 0.0);
        double mean = 1;
        for (const double weight : cone.weights) {
          y.push_back(random_.uniform(0.3, 2));
          mean *= std::pow(y.back() / (cone.kind == ConeKind::DualPower ? weight / total : 1),
                           weight / total);
        }
        add_tail(random_.integer(1, 2), mean);
        break;
      }
      case ConeKind::Psd: {
        std::vector<double> w(random_.integer(2, 4));
        for (double& value : w) value = random_.normal();
        for (int i = 0; i < w.size(); ++i) {
          for (int j = 0; j <= i; ++j) y.push_back(w[i] * w[j] + (i == j && i > 0 ? a : 0));
        }
      }
    }
    return y;
  }

  // The first member of every kind of cone may be raised. Sometimes a free column with a cost does
  // so.
  void add_cone(ConeKind kind) {
    ConeConstraint cone{kind};
    std::vector<double> y = boundary_point(cone);
    y[0] += margin();
    for (const double value : y) cone.members.push_back(form_worth(value));
    if (random_.chance(0.4)) {
      cone.members[0].terms.push_back(
          {add({-kInfinity, kInfinity, random_.uniform(0.2, 2)}, 0), 1});
      // Without this, the optimum of most cones would not be attained.
      model_.set_bounds(static_cast<int>(point_.size()) - 1, -kInfinity, 50);
    }
    model_.add_cone(cone);
  }

  // Every member but the last is a multiple of a binary, so that zero puts the cone on a face.
  void add_switched_cone(ConeKind kind) {
    ConeConstraint cone{kind};
    const std::vector<double> y = boundary_point(cone);
    const int on = add({0, 1, random_.uniform(0, 2), true}, 1);
    for (int k = 0; k + 1 < y.size(); ++k)
      cone.members.push_back(var(on, y[k] + (k == 0 ? 0.5 : 0)));
    cone.members.push_back(var(add({y.back() - 5, y.back() + 5, cost()}, y.back())));
    model_.add_cone(cone);
  }

  void add_quadratic() {
    for (int k = random_.integer(1, 2); k > 0; --k) {
      const Affine form = form_worth(0);
      for (const Term& a : form.terms) {
        for (const Term& b : form.terms)
          model_.add_quadratic_term({a.variable, b.variable, a.coefficient * b.coefficient});
      }
    }
  }

  // Improves without limit inside a cone.
  void add_ray() {
    const int head = add({0, kInfinity, 1}, 0);
    const int tail = add({-kInfinity, kInfinity, -2}, 0);
    model_.add_cone({ConeKind::SecondOrder, {var(head), var(tail), var(0)}});
  }

  Random random_;
  Model model_;
  std::vector<double> point_;
};

void add_binary_norm(Model& model, int binaries, Random& random) {
  ConeConstraint cone{ConeKind::SecondOrder, {constant(random.uniform(3, 9))}};
  for (int j = 0; j < binaries; ++j) {
    if (!random.chance(0.7)) continue;
    cone.members[0].terms.push_back({j, -random.uniform(0, 2)});
    cone.members.push_back(var(j, random.uniform(-3, 3), random.chance(0.2) ? random.normal() : 0));
  }
  if (random.chance(0.5)) cone.members.push_back(constant(random.uniform()));
  model.add_cone(cone);
}

// A convex cost of one general integer, which a binary must switch on.
void add_integer_term(Model& model, int binary, Random& random) {
  const int count = add_integer(model, 0, 3, random.uniform(-3, 1));
  const int epigraph = add_continuous(model, -kInfinity, kInfinity, random.uniform(0.2, 1));
  model.add_row({{{count, 1}, {binary, -3}}, -kInfinity, 0});
  if (random.chance(0.5)) {
    model.add_cone(
        {ConeKind::RotatedSecondOrder, {var(count, 1, 0.5), var(epigraph), constant(3)}});
  } else {
    model.add_cone({ConeKind::Exponential, {var(epigraph), constant(1), var(count, 0.8)}});
  }
}

// Shares that sum to one, each allowed by a binary, with a separable or a dense risk.
void add_shares(Model& model, int binaries, Random& random) {
  Row total{{}, 1, 1};
  for (int j = 0; j < binaries; ++j) {
    total.terms.push_back({add_continuous(model, 0, kInfinity, random.normal()), 1});
    model.add_row({{total.terms.back(), {j, -1}}, -kInfinity, 0});
  }
  model.add_row(total);
  if (random.chance(0.5)) {
    for (const Term& share : total.terms) {
      const int square = add_continuous(model, 0, kInfinity, random.uniform(2, 9));
      model.add_cone(
          {ConeKind::RotatedSecondOrder, {constant(0.5), var(square), var(share.variable)}});
    }
    return;
  }
  ConeConstraint risk{ConeKind::SecondOrder, {var(add_continuous(model, 0, kInfinity, 4))}};
  for (const Term& own : total.terms) {
    Affine& member = risk.members.emplace_back(var(own.variable, 2));
    for (const Term& share : total.terms)
      member.terms.push_back({share.variable, 0.3 * random.normal()});
  }
  model.add_cone(risk);
}

}  // namespace

Model random_model(std::uint64_t seed, std::span<const ConeKind> kinds) {
  Random random(seed);
  return disguised(Planter(random.next()).build(kinds), {.negate = random.chance(0.5)}, random);
}

Model binary_model(std::uint64_t seed) {
  Random random(seed);
  Model model;
  const int shape = random.integer(0, 3);
  const int binaries = shape < 2 ? random.integer(8, 10) : shape == 2 ? 4 : 6;
  Row budget{{}, -kInfinity, static_cast<double>(random.integer(2, binaries - 1))};
  for (int j = 0; j < binaries; ++j) {
    const double cost = shape == 3 ? random.uniform(0, 0.5) : random.uniform(-9, 2);
    budget.terms.push_back({add_integer(model, 0, 1, shape == 0 ? std::round(cost) : cost), 1});
  }
  model.add_row(budget);
  for (int k = shape < 2 ? random.integer(1, 3) : 0; k > 0; --k)
    add_binary_norm(model, binaries, random);
  for (int k = 0; shape == 2 && k < 2; ++k) add_integer_term(model, k, random);
  if (shape == 3) add_shares(model, binaries, random);
  return model;
}

}  // namespace loxia::test
