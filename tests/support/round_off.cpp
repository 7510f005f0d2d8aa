#include "support/round_off.hpp"

#include <algorithm>
#include <cmath>

#include "support/sketch.hpp"

namespace loxia::test {
namespace {

constexpr double kModestBound = 100;
constexpr double kFaintestRow = 1e-11;

bool has_modest_bounds(const Variable& variable) {
  return variable.lower >= -kModestBound && variable.upper <= kModestBound;
}

// What is left when two numbers near `size` should have cancelled.
double left_over(double size, Random& random) {
  return (random.chance(0.5) ? size : -size) * std::ldexp(random.integer(1, 4), -54);
}

// The largest magnitude of each column in the rows and cones.
std::vector<double> largest_entries(const Draft& draft) {
  std::vector<double> largest(draft.variables.size());
  const auto visit = [&](const std::vector<Term>& terms) {
    for (const Term& term : terms)
      largest[term.variable] = std::max(largest[term.variable], std::abs(term.coefficient));
  };
  for (const Row& row : draft.rows) visit(row.terms);
  for (const ConeConstraint& cone : draft.cones) {
    for (const Affine& member : cone.members) visit(member.terms);
  }
  return largest;
}

std::vector<Row> equations_of(const Draft& draft) {
  std::vector<Row> equations;
  for (const Row& row : draft.rows) {
    if (row.lower == row.upper && !row.terms.empty()) equations.push_back(row);
  }
  return equations;
}

}  // namespace

void add_round_off_entries(Draft& draft, Random& random) {
  const auto soil = [&](std::vector<Term>& terms) {
    double size = terms.empty() ? 1 : 0;
    for (const Term& term : terms) size = std::max(size, std::abs(term.coefficient));
    for (int j = 0; j < draft.variables.size(); ++j) {
      const bool absent = std::ranges::count(terms, j, &Term::variable) == 0;
      if (absent && has_modest_bounds(draft.variables[j]) && random.chance(0.25))
        terms.push_back({j, left_over(size, random)});
    }
  };
  for (Row& row : draft.rows) {
    if (!row.terms.empty()) soil(row.terms);
  }
  for (ConeConstraint& cone : draft.cones) {
    for (Affine& member : cone.members) soil(member.terms);
  }
}

void add_round_off_rows(Draft& draft, const Model& clean, std::span<const Disguised::Image> images,
                        Random& random) {
  const std::vector<double> largest = largest_entries(draft);
  const std::vector<double> largest_clean = largest_entries(Draft(clean));
  for (int count = random.integer(1, 3); count > 0; --count) {
    Row row;
    double size = 1;
    double at_origin = 0;
    for (int j = 0; j < images.size(); ++j) {
      const Disguised::Image& image = images[j];
      if (!has_modest_bounds(clean.variables()[j]) || largest_clean[j] == 0) continue;
      if (!random.chance(0.4)) continue;
      const double entry = std::min(largest[image.variable], image.unit);
      size = std::min(size, entry / image.unit);
      row.terms.push_back({image.variable, left_over(entry, random)});
      at_origin += row.terms.back().coefficient * image.origin;
    }
    row.upper = at_origin + (random.chance(0.7) ? left_over(size, random) : 0);
    if (random.chance(0.8)) row.lower = row.upper;
    draft.rows.push_back(row);
  }
}

void lift_faint_rows(Draft& draft) {
  std::vector<double> largest = largest_entries(draft);
  // A bound is a row with the coefficient one.
  for (int j = 0; j < draft.variables.size(); ++j) {
    if (std::isfinite(draft.variables[j].lower) || std::isfinite(draft.variables[j].upper))
      largest[j] = std::max(largest[j], 1.0);
  }
  for (Row& row : draft.rows) {
    double share = 0;
    for (const Term& term : row.terms)
      share = std::max(share, std::abs(term.coefficient) / largest[term.variable]);
    if (share > 0 && share < kFaintestRow)
      scale_row(row, std::ldexp(2, std::ilogb(kFaintestRow / share)));
  }
}

void provide_equations(Draft& draft, Random& random) {
  for (Row& row : draft.rows) {
    if (row.lower >= row.upper || row.terms.empty() || !random.chance(0.4)) continue;
    row.terms.push_back({draft.add({row.lower, row.upper}), -1});
    row.lower = row.upper = 0;
  }
  for (ConeConstraint& cone : draft.cones) {
    for (Affine& member : cone.members) {
      if (!member.terms.empty() && random.chance(0.4)) member = draft.named(member);
    }
  }
}

void repeat_equations(Draft& draft, bool exact, Random& random) {
  const auto neighbour = [&](double value) {
    if (exact || value == 0 || random.chance(0.5)) return value;
    return std::nextafter(value, random.chance(0.5) ? kInfinity : -kInfinity);
  };
  for (const Row& equation : equations_of(draft)) {
    for (int copies = random.integer(0, 2); copies > 0; --copies) {
      Row& copy = draft.rows.emplace_back(equation);
      for (Term& term : copy.terms) term.coefficient = neighbour(term.coefficient);
      copy.lower = copy.upper = neighbour(copy.lower);
    }
  }
}

void add_dependent_equations(Draft& draft, Random& random) {
  const std::vector<Row> equations = equations_of(draft);
  if (equations.empty()) return;
  for (int count = random.integer(1, 3); count > 0; --count) {
    Affine sum;
    for (int k = random.integer(2, 3); k > 0; --k) {
      const int index = random.integer(0, static_cast<int>(equations.size()) - 1);
      // One sign for each equation, so that one that is drawn twice does not cancel.
      const double weight = (index % 2 == 0 ? 1 : -1) * random.uniform(0.3, 2);
      sum = sum + weight * Affine{equations[index].terms, equations[index].lower};
    }
    draft.rows.push_back({sum.terms, sum.constant, sum.constant});
  }
}

}  // namespace loxia::test
