#include "support/origins.hpp"

#include <algorithm>
#include <cmath>

namespace loxia::test {
namespace {

constexpr double kLargestShiftedSum = 2e9;
constexpr double kContinuousShare = 1e-3;
constexpr double kNearOrigin = 1e3;

// A number in twice the working precision: the double nearest to it, and the rest.
struct WideNumber {
  void add(double term) {
    const double sum = value + term;
    const double taken = sum - value;
    rest += (value - (sum - taken)) + (term - taken);
    value = sum;
  }

  double down() const { return rest < 0 ? std::nextafter(value, -kInfinity) : value; }
  double up() const { return rest > 0 ? std::nextafter(value, kInfinity) : value; }

  double value = 0;
  double rest = 0;
};

// start + terms' origins.
WideNumber moved(double start, const std::vector<Term>& terms, std::span<const double> origins) {
  WideNumber sum{start};
  if (std::isinf(start)) return sum;
  for (const Term& term : terms) {
    const double product = term.coefficient * origins[term.variable];
    sum.add(product);
    sum.rest += std::fma(term.coefficient, origins[term.variable], -product);
  }
  WideNumber nearest{sum.value};
  nearest.add(sum.rest);
  return nearest;
}

// Draws back the columns of constraints that may not be rounded. Returns whether any moved.
bool draw_back(const Draft& draft, std::span<double> origins, std::span<const double> near,
               bool exact) {
  bool changed = false;
  const auto require = [&](double start, const std::vector<Term>& terms) {
    if (moved(start, terms, origins).rest == 0) return;
    for (const Term& term : terms) {
      double& origin = origins[term.variable];
      if (std::abs(origin) <= near[term.variable]) continue;
      origin = std::copysign(near[term.variable], origin);
      changed = true;
    }
  };
  for (const Row& row : draft.rows) {
    if (exact || row.lower == row.upper) require(row.lower, row.terms);
    if (exact) require(row.upper, row.terms);
  }
  for (int j = 0; j < origins.size(); ++j) {
    const Variable& variable = draft.variables[j];
    if (exact || variable.lower == variable.upper) require(variable.lower, {{j, 1}});
    if (exact) require(variable.upper, {{j, 1}});
  }
  for (const ConeConstraint& cone : draft.cones) {
    for (const Affine& member : cone.members) {
      if (exact) require(-member.constant, member.terms);
    }
  }
  return changed;
}

void move_limits(double& lower, double& upper, const std::vector<Term>& terms,
                 std::span<const double> origins) {
  const bool equation = lower == upper;
  const WideNumber low = moved(lower, terms, origins);
  lower = equation ? low.value : low.down();
  upper = equation ? low.value : moved(upper, terms, origins).up();
}

// Expands c' (x - o) + (x - o)' Q (x - o).
void move_objective(Draft& draft, std::span<const double> origins) {
  std::vector<Term> costs(origins.size());
  for (int j = 0; j < origins.size(); ++j) costs[j] = {j, -draft.variables[j].cost};
  for (const QuadraticTerm& term : draft.quadratic) {
    costs.push_back({term.first, term.coefficient * origins[term.second]});
    draft.variables[term.first].cost -= term.coefficient * origins[term.second];
    draft.variables[term.second].cost -= term.coefficient * origins[term.first];
  }
  draft.constant = moved(draft.constant, costs, origins).value;
}

}  // namespace

std::vector<double> origin_limits(const Draft& clean, double farthest) {
  std::vector<double> limits(clean.variables.size(), farthest);
  const auto limit = [&](int j, double most) { limits[j] = std::min(limits[j], most); };
  const auto visit = [&](const std::vector<Term>& terms) {
    double size = 0;
    for (const Term& term : terms) size += std::abs(term.coefficient);
    for (const Term& term : terms) limit(term.variable, kLargestShiftedSum / size);
  };
  for (const Row& row : clean.rows) visit(row.terms);
  for (const ConeConstraint& cone : clean.cones) {
    for (const Affine& member : cone.members) visit(member.terms);
  }
  std::vector<Term> costs;
  for (int j = 0; j < limits.size(); ++j) {
    if (clean.variables[j].cost != 0) costs.push_back({j, clean.variables[j].cost});
  }
  visit(costs);
  for (int j = 0; j < limits.size(); ++j) {
    if (!clean.variables[j].integer) limits[j] *= kContinuousShare;
  }
  // An expanded square has four times the terms of its constant.
  double curvature = 0;
  for (const QuadraticTerm& term : clean.quadratic) curvature += 4 * std::abs(term.coefficient);
  for (const QuadraticTerm& term : clean.quadratic) {
    for (const int j : {term.first, term.second})
      limit(j, std::sqrt(kLargestShiftedSum / curvature));
  }
  return limits;
}

void shift_origins(Draft& draft, std::span<Disguised::Image> images, std::span<const double> limits,
                   bool exact, Random& random) {
  std::vector<double> origins(images.size());
  std::vector<double> near(images.size());
  for (int j = 0; j < images.size(); ++j) {
    if (!random.chance(draft.variables[images[j].variable].integer ? 0.9 : 0.3)) continue;
    const double distance = std::floor(limits[j] * random.uniform(0.1, 1));
    origins[images[j].variable] = (random.chance(0.8) ? distance : -distance) / images[j].unit;
    near[images[j].variable] = exact ? 0 : kNearOrigin / images[j].unit;
  }
  while (draw_back(draft, origins, near, exact)) {
  }

  for (Disguised::Image& image : images) image.origin = origins[image.variable];
  for (int j = 0; j < origins.size(); ++j)
    move_limits(draft.variables[j].lower, draft.variables[j].upper, {{j, 1}}, origins);
  for (Row& row : draft.rows) move_limits(row.lower, row.upper, row.terms, origins);
  for (ConeConstraint& cone : draft.cones) {
    for (Affine& member : cone.members)
      member.constant = -moved(-member.constant, member.terms, origins).value;
  }
  move_objective(draft, origins);
}

}  // namespace loxia::test
