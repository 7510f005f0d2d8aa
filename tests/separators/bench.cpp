#include "separators/bench.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <utility>

#include "model/standard_form.hpp"
#include "tree/separators/clique_cuts.hpp"
#include "tree/separators/disjunctions.hpp"
#include "tree/separators/flow_covers.hpp"
#include "tree/separators/gomory.hpp"
#include "tree/separators/implied_bounds.hpp"
#include "tree/separators/knapsack_covers.hpp"
#include "tree/separators/mir.hpp"

namespace loxia::test {
namespace {

Problem linear_part(const Model& model) {
  Problem problem = StandardForm(model).problem();
  problem.cones.clear();
  problem.members.clear();
  problem.member_constant.clear();
  return problem;
}

// Calls `visit` with the solver's integers from `first` on fixed in every possible way.
void for_each_fixing(const LpRelaxation& lp, LpSolver& solver, int first, const auto& visit) {
  const Problem& problem = lp.problem();
  while (first < problem.column_count() && !problem.integer[first]) ++first;
  if (first == problem.column_count()) return visit();
  for (auto value = static_cast<int>(lp.global_lower()[first]); value <= lp.global_upper()[first];
       ++value) {
    solver.set_bounds(first, value, value);
    for_each_fixing(lp, solver, first + 1, visit);
  }
}

}  // namespace

SeparatorBench::SeparatorBench(const Model& model, std::string_view disabled)
    : Surroundings({.disable = std::string(disabled)}), problem(linear_part(model)) {}

bool SeparatorBench::solve(const std::vector<Cut>& cuts) {
  for (const Cut& cut : cuts) lp.add_cut(std::make_shared<SharedCut>(cut));
  if (lp.solve({}) != LpStatus::Optimal) return false;
  x.assign(lp.solver().primal().begin(), lp.solver().primal().end());
  return true;
}

std::vector<Cut> SeparatorBench::separate(std::string_view name) {
  Implications implications(problem);
  implications.tighten(lp.global_lower(), lp.global_upper());
  implications.probe(x, Options::kUnlimited, stop);
  if (implications.is_infeasible()) return {};
  const LpPoint point(lp, x, implications);
  CutCollector collector(point, longest_cut, stop);
  const std::vector<AggregationPath> paths = aggregate_rows(collector, random_);
  if (name == "implied-bounds") separate_implied_bounds(collector);
  if (name == "disjunctions") DisjunctionSeparator(problem).separate(implications, collector);
  if (name == "cliques") separate_cliques(implications.cliques(), collector);
  if (name == "mir") separate_mir(paths, collector);
  if (name == "knapsack-covers") separate_knapsack_covers(paths, implications.cliques(), collector);
  if (name == "flow-covers") separate_flow_covers(paths, collector);
  if (name == "gomory") separate_gomory(lp.solver(), collector);
  return collector.cuts();
}

std::vector<Cut> SeparatorBench::separate_at(std::string_view name, std::vector<double> point) {
  x = std::move(point);
  return separate(name);
}

double SeparatorBench::worst_violation(const std::vector<Cut>& cuts) {
  std::vector<double> costs(problem.column_count());
  const auto solver = make_simplex_lp(costs, lp.global_lower(), lp.global_upper(), {1e-9, 1e-9});
  solver->add_rows(problem.rows, problem.row_lower, problem.row_upper);
  double worst = -kInfinity;
  for_each_fixing(lp, *solver, 0, [&] {
    for (const Cut& cut : cuts) {
      std::ranges::fill(costs, 0);
      add_scaled(cut.entries, 1, costs);
      solver->set_costs(costs);
      const LpStatus status = solver->solve({}, stop);
      if (status == LpStatus::Infeasible) return;
      ASSERT_EQ(status, LpStatus::Optimal);
      worst = std::max(worst, cut.violation(solver->primal()));
    }
  });
  return worst;
}

}  // namespace loxia::test
