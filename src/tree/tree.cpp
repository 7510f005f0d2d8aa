#include "tree/tree.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include "presolve/presolve.hpp"
#include "tree/search.hpp"

namespace loxia {
namespace {

// Between slices the search reports, and may restart.
constexpr std::int64_t kSliceWork = 20'000'000;
// A restart presolves again, once this share of the integers is fixed everywhere.
constexpr double kRestartShare = 0.2;
constexpr std::int64_t kMostNodesBeforeRestart = 500;
constexpr int kMostRestarts = 6;
constexpr std::int64_t kSubMipNodes = 2000;

struct TreeLimits {
  std::int64_t nodes = Options::kUnlimited;
  std::int64_t work = Options::kUnlimited;
};

// One run of a search, with the restarts and sub-MIPs that it leads to.
class TreeRun {
 public:
  TreeRun(const Environment& environment, std::optional<Bounding> bounding, TreeLimits limits,
          bool is_sub_mip)
      : environment_(environment), bounding_(bounding), limits_(limits), is_sub_mip_(is_sub_mip) {}

  MethodResult solve(const Problem& problem, Incumbent& incumbent);
  /// Solves the problem with its integers in other bounds, after a presolve.
  MethodResult solve_within(Problem problem, std::span<const double> lower,
                            std::span<const double> upper, Incumbent& incumbent,
                            std::string_view source = {});

 private:
  Status run(Search& search, const Problem& problem, bool& restart);
  bool wants_restart(const Search& search, const Problem& problem) const;
  SubMipSolver sub_mip_solver(const Problem& problem, Incumbent& incumbent);

  const Environment& environment_;
  std::optional<Bounding> bounding_;
  TreeLimits limits_;
  bool is_sub_mip_;
  int restarts_ = 0;
  std::int64_t earlier_nodes_ = 0;
  double earlier_bound_ = kInfinity;  ///< Of what restarts left behind.
};

Bounding choose_bounding(const Problem& problem) {
  int psd_members = 0;
  for (const ConeBlock& block : problem.cones) {
    if (block.cone->kind() == ConeKind::Psd) psd_members += block.size();
  }
  return 2 * psd_members > problem.members.size() ? Bounding::Conic : Bounding::Outer;
}

SubMipSolver TreeRun::sub_mip_solver(const Problem& problem, Incumbent& incumbent) {
  if (is_sub_mip_) return {};
  return [this, &problem, &incumbent](std::span<const double> lower, std::span<const double> upper,
                                      std::int64_t work, std::string_view source) {
    Reporter silent;
    Statistics uncounted;
    const Environment& outer = environment_;
    const Environment inner{outer.options, outer.techniques, outer.hooks, outer.stop,
                            silent,        uncounted,        outer.work};
    TreeRun(inner, bounding_, {kSubMipNodes, outer.work + work}, true)
        .solve_within(problem, lower, upper, incumbent, source);
  };
}

bool TreeRun::wants_restart(const Search& search, const Problem& problem) const {
  if (restarts_ == kMostRestarts || search.nodes() > kMostNodesBeforeRestart ||
      !environment_.options.presolve || !environment_.techniques.enabled("restarts")) {
    return false;
  }
  int free = 0;
  int fixed = 0;
  for (int j = 0; j < problem.column_count(); ++j) {
    if (!problem.integer[j] || problem.lower[j] == problem.upper[j]) continue;
    ++free;
    if (search.global_lower()[j] == search.global_upper()[j]) ++fixed;
  }
  return fixed > 0 && fixed >= kRestartShare * free;
}

Status TreeRun::run(Search& search, const Problem& problem, bool& restart) {
  const std::int64_t node_limit = limits_.nodes - earlier_nodes_;
  while (true) {
    environment_.reporter.update(earlier_nodes_ + search.nodes(), search.open_nodes(),
                                 std::min(earlier_bound_, search.bound()));
    if (search.unbounded()) return Status::Unbounded;
    if (search.finished()) return Status::Optimal;
    if (environment_.stop.reached()) return environment_.stop.reason();
    if (search.nodes() >= node_limit || environment_.work >= limits_.work) return Status::NodeLimit;
    if (search.nodes() == 1) environment_.reporter.row("root");
    restart = search.nodes() > 0 && wants_restart(search, problem);
    if (restart) return Status::NodeLimit;
    search.run({std::min(limits_.work, environment_.work + kSliceWork),
                search.nodes() == 0 ? 1 : node_limit});
  }
}

MethodResult TreeRun::solve(const Problem& problem, Incumbent& incumbent) {
  auto search = std::make_unique<Search>(problem, environment_, incumbent,
                                         sub_mip_solver(problem, incumbent));
  if (!bounding_) bounding_ = choose_bounding(problem);
  if (!problem.cones.empty()) search->solve_root_relaxation();
  search->add({});
  if (!search->finished()) search->set_bounding(*bounding_);

  bool restart = false;
  const Status status = run(*search, problem, restart);
  const double bound = search->unbounded() ? -kInfinity : std::min(earlier_bound_, search->bound());
  earlier_nodes_ += search->nodes();
  if (!restart)
    return {status, bound, *bounding_ == Bounding::Outer ? "oa-tree" : "conic-tree",
            earlier_nodes_};

  ++restarts_;
  environment_.reporter.row("restart");
  earlier_bound_ = std::min(earlier_bound_, search->pruned_bound());
  const std::vector<double> lower(search->global_lower().begin(), search->global_lower().end());
  const std::vector<double> upper(search->global_upper().begin(), search->global_upper().end());
  search.reset();
  MethodResult result = solve_within(problem, lower, upper, incumbent);
  result.bound = std::max(result.bound, bound);
  return result;
}

MethodResult TreeRun::solve_within(Problem problem, std::span<const double> lower,
                                   std::span<const double> upper, Incumbent& incumbent,
                                   std::string_view source) {
  for (int j = 0; j < problem.column_count(); ++j) {
    if (!problem.integer[j]) continue;
    problem.lower[j] = lower[j];
    problem.upper[j] = upper[j];
  }
  const PresolveSettings settings{!incumbent.has_lazy_rows(), is_sub_mip_, environment_.techniques};
  const Presolved presolved =
      presolve(problem, settings, environment_.stop, environment_.statistics);
  environment_.work +=
      500 * static_cast<std::int64_t>(problem.rows.nonzeros() + problem.members.nonzeros());
  if (presolved.infeasible) {
    return {Status::Optimal, earlier_bound_,
            *bounding_ == Bounding::Outer ? "oa-tree" : "conic-tree", earlier_nodes_};
  }
  PresolvedIncumbent view(incumbent, presolved.postsolve, presolved.problem.column_count(), source);
  return solve(presolved.problem, view);
}

}  // namespace

MethodResult solve_by_tree(const Problem& problem, const Environment& environment,
                           Incumbent& incumbent) {
  std::optional<Bounding> bounding;
  if (environment.options.method == "oa-tree") bounding = Bounding::Outer;
  if (environment.options.method == "conic-tree") bounding = Bounding::Conic;
  return TreeRun(environment, bounding, {environment.options.node_limit}, false)
      .solve(problem, incumbent);
}

}  // namespace loxia
