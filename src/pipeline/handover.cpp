#include "pipeline/handover.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "context/gap.hpp"
#include "oa/cone_cuts.hpp"
#include "oa/mip_method.hpp"
#include "pipeline/method_choice.hpp"
#include "pipeline/second_opinion.hpp"
#include "tree/tree.hpp"

namespace loxia {
namespace {

/// A claim of optimality is seldom false, and gets only this much counted work.
constexpr std::int64_t kSecondOpinionWork = 100'000'000;

MethodResult run_own_tree(const Problem& problem, const Environment& environment,
                          Incumbent& incumbent, std::int64_t node_limit, Reporter& reporter) {
  Options options = environment.options;
  options.method = Options().method;
  options.cuts = Options().cuts;
  options.node_limit = node_limit;
  return solve_by_tree(problem, environment.with(options, reporter), incumbent);
}

MethodResult seek_better_point(const Problem& problem, const Environment& environment,
                               Incumbent& incumbent, std::int64_t nodes_left,
                               std::int64_t work_limit) {
  MethodResult tree;
  run_as_second_opinion(environment, work_limit, [&](const Environment& own) {
    tree = run_own_tree(problem, own, incumbent, std::min(nodes_left, kSecondOpinionNodes),
                        own.reporter);
  });
  return tree;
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
  if (setback == Setback::None && result.ending != Ending::Completed) return result;
  if (setback == Setback::None || setback == Setback::ClaimsInfeasible) {
    // No certificate backs the claim, so a short search looks for a point against it. That takes
    // the conic solver.
    if (!CutSettings(options).certificates) return result;
    const MethodResult opinion =
        seek_better_point(problem, environment, incumbent, nodes_left,
                          setback == Setback::None ? kSecondOpinionWork : Options::kUnlimited);
    const double best = incumbent.value();
    // The solver claims infeasibility. If our own search ran to its end without a point, its bound
    // replaces the claim: if it could prove nothing, the solver's word is not trusted either.
    if (best == kInfinity && opinion.ending == Ending::Completed) result.bound = opinion.bound;
    if (best == kInfinity || best + GapRule(options).allowance(best) >= result.bound) return result;
    result.bound = -kInfinity;
  }
  // A user who asks for certificate cuts alone wants to see where they stall, so nothing takes
  // over.
  const CutSettings cuts(options);
  const bool gives_up =
      setback == Setback::Stalled && cuts.certificates && !cuts.initial && !cuts.separation;
  environment.reporter.line(fmt::format(
      "{}; {}.", describe(setback, *solver),
      gives_up ? "set cuts to ics to recover from this" : "Loxia's own tree takes over"));
  if (gives_up) return result;

  const MethodResult tree =
      run_own_tree(problem, environment, incumbent, nodes_left, environment.reporter);
  // If the tree ran to its end, or its points beat the solver's bound, only its own counts.
  const bool is_kept = tree.ending != Ending::Completed && result.bound <= incumbent.value();
  const double kept = is_kept ? result.bound : -kInfinity;
  return {tree.ending, std::max(kept, tree.bound), fmt::format("{}+{}", result.method, tree.method),
          result.nodes + tree.nodes, result.iterations};
}

}  // namespace loxia
