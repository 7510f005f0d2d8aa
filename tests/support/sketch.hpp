#pragma once

#include <utility>
#include <vector>

#include "loxia/model.hpp"

namespace loxia::test {

inline Affine operator+(Affine a, const Affine& b) {
  a.terms.insert(a.terms.end(), b.terms.begin(), b.terms.end());
  a.constant += b.constant;
  return a;
}
inline Affine operator*(double scale, Affine a) {
  for (Term& term : a.terms) term.coefficient *= scale;
  a.constant *= scale;
  return a;
}
inline Affine operator-(Affine a, const Affine& b) { return std::move(a) + -1 * b; }
inline Affine operator+(Affine a, double b) { return std::move(a) + Affine{{}, b}; }
inline Affine operator-(Affine a, double b) { return std::move(a) + -b; }
inline Affine operator-(double a, Affine b) { return -1 * std::move(b) + a; }

/// A model written in expressions.
class Sketch {
 public:
  Affine continuous(double lower = -kInfinity, double upper = kInfinity, double cost = 0) {
    return {{{model.add_variable({lower, upper, cost, false}), 1}}, 0};
  }
  Affine integer(double lower = -kInfinity, double upper = kInfinity, double cost = 0) {
    return {{{model.add_variable({lower, upper, cost, true}), 1}}, 0};
  }
  Affine binary(double cost = 0) { return integer(0, 1, cost); }

  void between(double lower, const Affine& a, double upper) {
    model.add_row({a.terms, lower - a.constant, upper - a.constant});
  }
  void at_most(const Affine& a, double upper) { between(-kInfinity, a, upper); }
  void at_least(const Affine& a, double lower) { between(lower, a, kInfinity); }
  void equal(const Affine& a, double value) { between(value, a, value); }
  void cone(ConeKind kind, std::vector<Affine> members, std::vector<double> weights = {}) {
    model.add_cone({kind, std::move(members), std::move(weights)});
  }
  /// A new free variable that equals the expression.
  Affine named(const Affine& a) {
    Affine name = continuous();
    equal(a - name, 0);
    return name;
  }

  Model model;
};

}  // namespace loxia::test
