#include "pipeline/handover.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "method/gap.hpp"
#include "oa/cone_cuts.hpp"
#include "oa/mip_method.hpp"
#include "pipeline/method_choice.hpp"
#include "tree/tree.hpp"

namespace loxia {
namespace {

constexpr std::int64_t kSecondOpinionNodes = 200;
constexpr double kWidestPlainRow = 1e5;

// MILP solvers prune by their tolerances. Big-Ms and integers without bounds can defeat those.
bool misleads_mip_solvers(const Problem& problem) {
  for (int j = 0; j < problem.column_count(); ++j) {
    if (problem.integer[j] && std::isinf(problem.upper[j] - problem.lower[j])) return true;
  }
  for (const SparseRows* lines : {&problem.rows, &problem.members}) {
    for (int i = 0; i < lines->size(); ++i) {
      if ((*lines)[i].empty()) continue;
      const auto [least, most] = std::ranges::minmax((*lines)[i], {}, [](Entry e) { return std::abs(e.value); });
      if (std::abs(most.value) > kWidestPlainRow * std::abs(least.value)) return true;
    }
  }
  return false;
}

MethodResult run_own_tree(const Problem& problem, const Environment& environment,
                          Incumbent& incumbent, std::int64_t node_limit, Reporter& reporter) {
  Options options = environment.options;
  options.method = Options().method;
  options.cuts = Options().cuts;
  options.node_limit = node_limit;
  return solve_by_tree(problem, environment.with(options, reporter), incumbent);
}

std::string describe(Setback setback, const MipSolver& solver) {
  if (setback == Setback::Stalled) return "No cut closes the gap";
  if (setback == Setback::Unbounded) return "The outer approximation stays unbounded";
  if (setback == Setback::SolverFailed) return fmt::format("{} failed", solver.name());
  return fmt::format("A feasible point refutes the bound of {}", solver.name());
}

}  // namespace

MethodResult solve_with_handover(const Problem& problem, const Environment& environment,
                                 Incumbent& incumbent) {
  const Options& options = environment.options;
  const std::shared_ptr<MipSolver> solver = choose_mip_solver(options, environment.hooks);
  environment.reporter.line(fmt::format("Method:     {} on {}", options.method, solver->name()));
  auto [result, setback] = solve_on_mip_solver(problem, *solver, environment, incumbent);
  const std::int64_t nodes_left = std::max<std::int64_t>(0, options.node_limit - result.nodes);
  const bool is_doubted = setback == Setback::None && result.status == Status::Optimal &&
                          misleads_mip_solvers(problem);
  if (setback == Setback::None && !is_doubted) return result;
  if (setback == Setback::ClaimsInfeasible || is_doubted) {
    // No certificate backs the claim, so a short search looks for a point against it. That takes
    // the conic solver.
    if (!CutSettings(options).certificates) return result;
    Reporter silent;
    run_own_tree(problem, environment, incumbent, std::min(nodes_left, kSecondOpinionNodes),
                 silent);
    const double best = incumbent.value();
    if (best == kInfinity || best + GapRule(options).allowance(best) >= result.bound) return result;
    result.bound = -kInfinity;
  }
  // Certificates alone are for studying where they stall.
  const bool gives_up = setback == Setback::Stalled && options.cuts == "c";
  environment.reporter.line(fmt::format(
      "{}; {}.", describe(setback, *solver),
      gives_up ? "set cuts to ics to recover from this" : "Loxia's own tree takes over"));
  if (gives_up) return result;

  const MethodResult tree =
      run_own_tree(problem, environment, incumbent, nodes_left, environment.reporter);
  // If the tree's points beat the solver's bound, only its own counts.
  const double kept = result.bound <= incumbent.value() ? result.bound : -kInfinity;
  return {tree.status, std::max(kept, tree.bound), fmt::format("{}+{}", result.method, tree.method),
          result.nodes + tree.nodes, result.iterations};
}

}  // namespace loxia
