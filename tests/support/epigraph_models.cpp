#include "support/epigraph_models.hpp"

#include <cmath>
#include <vector>

#include "loxia/solve.hpp"
#include "support/builders.hpp"
#include "support/random.hpp"
#include "support/sketch.hpp"

namespace loxia::test {
namespace {

class EpigraphGenerator {
 public:
  explicit EpigraphGenerator(std::uint64_t seed) : random_(seed) {
    x_ = {s_.integer(0, 3), s_.integer(0, 2), s_.integer(0, 2), s_.continuous(0, 2)};
  }

  Model generate(Atom atom, bool limited) {
    Affine budget;
    for (const Affine& x : x_) budget = budget + random_.uniform(1, 2) * x;
    s_.at_most(budget, random_.uniform(8, 12));
    const Affine function = epigraph(atom);
    if (limited && atom != Atom::Quadratic) {
      s_.at_most(function, value_at_ones(function) + random_.uniform(0.1, 0.5));
    } else {
      for (const Term& term : function.terms) s_.model.set_cost(term.variable, term.coefficient);
    }
    for (int j = 0; j < x_.size(); ++j) {
      const double cost = s_.model.variables()[j].cost + (limited ? 1 : 0.3) * random_.normal();
      s_.model.set_cost(j, cost);
    }
    return s_.model;
  }

 private:
  // Rounded up, so that the model does not depend on the last digits of a solve.
  double value_at_ones(const Affine& function) const {
    Model fixed = s_.model;
    for (int j = 0; j < x_.size(); ++j) fixed.set_bounds(j, 1, 1);
    for (const Term& term : function.terms) fixed.set_cost(term.variable, term.coefficient);
    return std::ceil(8 * solve(fixed, {.relax = true}).objective.value()) / 8;
  }

  Affine residual() {
    Affine sum = constant(random_.normal());
    for (const Affine& x : x_) sum = sum + random_.normal() * (x - 1);
    return sum;
  }
  Affine positive(int j) {
    const double slope = random_.uniform(0.3, 1.5);
    return slope * x_[j] + random_.uniform(0.2, 1);
  }

  // The lower triangle of a positive definite matrix of order 3: a sum of outer products.
  std::vector<Affine> information() {
    std::vector<Affine> triangle(6);
    for (int k = 0; k < x_.size(); ++k) {
      const Affine weight = positive(k);
      double v[3];
      for (int i = 0; i < 3; ++i) v[i] = (i == k ? 1.5 : 0) + random_.uniform(-0.6, 0.6);
      for (int i = 0, entry = 0; i < 3; ++i) {
        for (int j = 0; j <= i; ++j, ++entry)
          triangle[entry] = triangle[entry] + v[i] * v[j] * weight;
      }
    }
    return triangle;
  }

  // Returns the linear part. Fewer squares than variables leave the matrix singular.
  Affine quadratic() {
    Affine linear;
    for (int k = random_.integer(2, 5); k > 0; --k) {
      const Affine form = residual();
      linear = linear + 2 * form.constant * form;
      for (const Term& a : form.terms) {
        for (const Term& b : form.terms)
          s_.model.add_quadratic_term({a.variable, b.variable, a.coefficient * b.coefficient});
      }
    }
    Affine merged;
    for (int j = 0; j < x_.size(); ++j) merged.terms.push_back({j, 0});
    for (const Term& term : linear.terms)
      merged.terms[term.variable].coefficient += term.coefficient;
    return merged;
  }

  // With Z lower triangular, [diag(Z) Z'; Z A] is PSD only if det A >= the product of diag(Z).
  Affine log_det() {
    const std::vector<Affine> a = information();
    std::vector<Affine> z(6);
    for (Affine& entry : z) entry = s_.continuous();
    const Affine o;
    s_.cone(ConeKind::Psd, {z[0], o, z[2], o,    o,    z[5], z[0], o,    o,    a[0], z[1],
                            z[2], o, a[1], a[2], z[3], z[4], z[5], a[3], a[4], a[5]});
    Affine sum;
    for (const int diagonal : {0, 2, 5}) {
      const Affine logarithm = s_.continuous();
      s_.cone(ConeKind::Exponential, {z[diagonal], constant(1), logarithm});
      sum = sum + logarithm;
    }
    return sum;
  }

  // A sum of one term for each variable.
  Affine separable(Atom atom) {
    Affine sum;
    for (int j = 0; j < x_.size(); ++j) {
      const Affine t = s_.continuous();
      if (atom == Atom::Reciprocals) {
        s_.cone(ConeKind::RotatedSecondOrder, {0.5 * positive(j), t, constant(1)});
      } else if (atom == Atom::Powers) {
        s_.cone(ConeKind::Power, {t, constant(1), 0.5 * residual()},
                {1, 0.5 * random_.integer(1, 6)});
      } else {
        s_.cone(ConeKind::Exponential, {t, constant(1), 0.5 * residual()});
      }
      sum = sum + random_.uniform(0.5, 2) * t;
    }
    return sum;
  }

  Affine epigraph(Atom atom) {
    if (atom == Atom::Quadratic) return quadratic();
    if (atom == Atom::LogDet) return -1 * log_det();
    if (atom == Atom::Reciprocals || atom == Atom::Powers || atom == Atom::Exponentials)
      return separable(atom);
    Affine t = s_.continuous();
    if (atom == Atom::SumOfSquares) {
      s_.cone(ConeKind::RotatedSecondOrder, {constant(0.5), t, residual(), residual(), residual()});
    } else if (atom == Atom::Norm) {
      s_.cone(ConeKind::SecondOrder, {t, residual(), residual(), residual()});
    } else if (atom == Atom::GeometricMean) {
      s_.cone(ConeKind::Power, {positive(0), positive(1), positive(2), positive(3), -1 * t},
              {1, 1, 1, 1});
    } else {
      std::vector<Affine> shifted = information();
      for (const int diagonal : {0, 2, 5}) shifted[diagonal] = shifted[diagonal] + t;
      s_.cone(ConeKind::Psd, shifted);
    }
    return t;
  }

  Random random_;
  Sketch s_;
  std::vector<Affine> x_;
};

}  // namespace

Model epigraph_model(Atom atom, std::uint64_t seed) {
  return EpigraphGenerator(seed).generate(atom, seed % 2 == 1);
}

}  // namespace loxia::test
