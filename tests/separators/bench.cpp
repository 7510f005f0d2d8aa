#include "separators/bench.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <utility>

#include "model/standard_form.hpp"
#include "tree/separators/separator.hpp"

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
void for_each_fixing(const OuterLp& lp, LpSolver& solver, int first, const auto& visit) {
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
  RowTools tools(point, implications, longest_cut, stop, random_);
  tools.collector.allow(Options::kUnlimited / 2);
  SeparationRound round{lp, x, &tools};
  for (const auto& [technique, separator] : make_separators(SeparatorRole::Rows, problem, {})) {
    if (name_of(technique) == name) separator->separate(round);
  }
  return tools.collector.cuts();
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
