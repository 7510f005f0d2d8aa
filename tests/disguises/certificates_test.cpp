// Duals, certificates of infeasibility and rays are in the user's units.

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "disguises/raw_units.hpp"
#include "disguises/subject.hpp"
#include "support/builders.hpp"
#include "support/random_models.hpp"
#include "support/seeds.hpp"

namespace loxia::test {
namespace {

struct SumOfTerms {
  void add(double term) {
    value += term;
    size += std::abs(term);
  }
  double value = 0;
  double size = 0;
};

// The constraints times their multipliers, summed: columns' x >= limit at each feasible x. A
// multiplier on an infinite limit is left out, and so shows as a residual.
struct Combination {
  Combination(const Model& model, const Duals& duals) : columns(model.variables().size()) {
    for (int j = 0; j < columns.size(); ++j) {
      const Variable& variable = model.variables()[j];
      add({{j, 1}}, duals.bounds.at(j), variable.lower, variable.upper);
    }
    for (int i = 0; i < model.rows().size(); ++i) {
      const Row& row = model.rows()[i];
      add(row.terms, duals.rows.at(i), row.lower, row.upper);
    }
    for (int k = 0; k < model.cones().size(); ++k) {
      const ConeConstraint& cone = model.cones()[k];
      for (int m = 0, row = 0, column = 0; m < cone.members.size(); ++m) {
        const double count = cone.kind == ConeKind::Psd && row != column ? 2 : 1;
        const Affine& member = cone.members[m];
        add(member.terms, count * duals.cones.at(k).at(m), -member.constant, -member.constant);
        if (++column > row) column = 0, ++row;
      }
    }
  }

  void add(const std::vector<Term>& terms, double multiplier, double lower, double upper) {
    const double side = multiplier > 0 ? lower : upper;
    if (std::isinf(side)) return;
    limit.add(multiplier * side);
    for (const Term& term : terms) columns[term.variable].add(multiplier * term.coefficient);
  }

  std::vector<SumOfTerms> columns;
  SumOfTerms limit;
};

ConeKind dual_kind(ConeKind kind) {
  using enum ConeKind;
  if (kind == Exponential || kind == DualExponential)
    return kind == Exponential ? DualExponential : Exponential;
  if (kind == Power || kind == DualPower) return kind == Power ? DualPower : Power;
  return kind;
}

// The largest entry of a cone, with its columns in clean units.
double cone_size(const ConeConstraint& cone, const Disguised& raw) {
  double size = 0;
  for (const Affine& member : cone.members) {
    size = std::max(size, std::abs(member.constant));
    for (const Term& term : member.terms)
      size = std::max(size, std::abs(term.coefficient) / raw.images[term.variable].unit);
  }
  return size;
}

// `worth` is what the clean model's 1 comes to in the objective. Each cone's multipliers are
// divided by their largest, which makes the limits relative, unless they are worth next to nothing.
void expect_in_dual_cones(const Duals& duals, const Disguised& raw, double worth) {
  const Model& model = raw.model;
  Model membership;
  for (int k = 0; k < model.cones().size(); ++k) {
    ConeConstraint cone{dual_kind(model.cones()[k].kind), {}, model.cones()[k].weights};
    double largest = 0.01 * worth / cone_size(model.cones()[k], raw);
    for (const double z : duals.cones[k]) largest = std::max(largest, std::abs(z));
    for (const double z : duals.cones[k])
      cone.members.push_back(constant(z == 0 ? 0 : z / largest));
    membership.add_cone(cone);
  }
  const PointCheck point = check(membership, {});
  EXPECT_TRUE(point.feasible) << point.worst;
}

void expect_columns_cancel(const Combination& sum, const Disguised& raw, double worth) {
  for (const Disguised::Image& image : raw.images) {
    const SumOfTerms& column = sum.columns[image.variable];
    EXPECT_LE(std::abs(column.value), 1e-5 * (column.size + worth * image.unit))
        << "column " << image.variable;
  }
}

TEST(RawUnits, DualsAreStationaryInTheDualConesAndProveTheValue) {
  int checked = 0;
  for (int seed = 0; seed < seed_count(80); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    const Subject subject(relaxed(random_model(seed)));
    // Without an interior, the dual optimum need not be attained.
    if (subject.truth.status != Status::Optimal || subject.fragile) continue;
    if (!subject.model.quadratic_terms().empty()) continue;
    if (!solve(subject.model).duals) continue;
    ++checked;
    const Disguised raw = in_raw_units(subject.model, seed);
    const Result result = solve(raw.model);
    EXPECT_EQ(result.status, Status::Optimal);
    EXPECT_TRUE(result.duals.has_value());
    if (result.status != Status::Optimal || !result.duals) continue;
    Combination sum(raw.model, *result.duals);
    const double sign = raw.model.sense() == Sense::Minimize ? 1 : -1;
    for (int j = 0; j < sum.columns.size(); ++j)
      sum.columns[j].add(-sign * raw.model.variables()[j].cost);
    expect_columns_cancel(sum, raw, std::abs(raw.objective_factor));
    expect_in_dual_cones(*result.duals, raw, std::abs(raw.objective_factor));
    EXPECT_NEAR(raw.clean_value(sign * sum.limit.value + raw.model.objective_constant()),
                subject.truth.objective, 1e-4 * subject.size());
  }
  EXPECT_GT(checked, seed_count(30));
}

TEST(RawUnits, CertificatesProveInfeasibility) {
  int checked = 0;
  for (int seed = 0; seed < seed_count(40); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    // A row asks for more than the optimum.
    Subject subject(relaxed(random_model(seed)));
    if (subject.truth.status == Status::Unbounded) continue;
    if (subject.truth.status == Status::Optimal) {
      if (subject.fragile || !subject.model.quadratic_terms().empty()) continue;
      const double best = subject.truth.objective - subject.model.objective_constant();
      Row better{.upper = subject.sign() * best - 1};
      for (int j = 0; j < subject.model.variables().size(); ++j)
        better.terms.push_back({j, subject.sign() * subject.model.variables()[j].cost});
      subject.model.add_row(better);
    }
    if (!solve(subject.model).duals) continue;
    const Disguised raw = in_raw_units(subject.model, seed);
    const Result result = solve(raw.model);
    EXPECT_EQ(result.status, Status::Infeasible);
    // Where the dual is infeasible too, the solve may meet its ray first.
    if (result.status != Status::Infeasible || !result.duals) continue;
    ++checked;
    const Combination sum(raw.model, *result.duals);
    EXPECT_GT(sum.limit.value, 1e-6 * sum.limit.size);
    expect_columns_cancel(sum, raw, sum.limit.value);
    expect_in_dual_cones(*result.duals, raw, sum.limit.value);
  }
  EXPECT_GT(checked, seed_count(15));
}

TEST(RawUnits, RaysStayFeasibleAndImprove) {
  for (int seed = 0; seed < seed_count(20); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    // Only directions in a narrow wedge, slope < y / t <= 1, stay in the cone and improve.
    Random random(seed);
    const double slope = random.uniform(0.7, 0.9);
    Model model;
    const int k = add_integer(model, 1, 3, 1);
    const int t = add_continuous(model, 0, kInfinity, slope);
    const int y = add_continuous(model, -kInfinity, kInfinity, -1);
    model.add_cone({ConeKind::SecondOrder, {var(t), var(y), var(k)}});
    const Disguised raw = in_raw_units(model, seed);
    const Result result = solve(raw.model, {.relax = seed % 3 == 0});
    EXPECT_EQ(result.status, Status::Unbounded);
    if (result.status != Status::Unbounded) continue;
    EXPECT_TRUE(check(relaxed(raw.model), result.x).feasible);
    const std::vector<double> ray = raw.clean_point(result.ray);
    EXPECT_NEAR(ray[k], 0, 1e-7 * ray[t]);
    EXPECT_GT(ray[y], slope * ray[t]);
    EXPECT_LE(ray[y], (1 + 1e-7) * ray[t]);
  }
}

}  // namespace
}  // namespace loxia::test
