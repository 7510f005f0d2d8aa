#include "tree/tree.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <memory>
#include <numeric>
#include <thread>
#include <utility>

#include "context/any_point.hpp"
#include "context/choices.hpp"
#include "context/known_point.hpp"
#include "presolve/presolve.hpp"
#include "tree/missing_bounds.hpp"
#include "tree/parallel/parallel_search.hpp"
#include "tree/structure/handler.hpp"

namespace loxia {
namespace {

constexpr std::int64_t kMostNodesBeforeRestart = 500;
constexpr int kMostRestarts = 6;
// A checkpoint can be saved only while all threads pause. Pauses change the course of the search,
// so they come after this much work per thread whether or not a save is due: a run must not depend
// on the clock.
constexpr std::int64_t kWorkBetweenPauses = 500'000'000;
// A search that has a point but no finite bound, and still at most `kWidestWalk` open nodes after
// `kLongestWalk` nodes, is taken to be following a ray to infinity.
constexpr std::int64_t kLongestWalk = 500;
constexpr std::int64_t kWidestWalk = 4;
constexpr std::int64_t kSubMipNodes = 2000;
constexpr std::int64_t kPresolveWorkPerNonzero = 500;

struct RunSettings {
  Bounding bounding;
  Search::Slice limits;
  int threads = 1;
  bool is_sub_mip = false;
  Persistence persistence;
};

std::string method_name(Bounding bounding) {
  return std::string(to_string(bounding.is_conic ? Method::ConicTree : Method::OaTree));
}

// One run of a `ParallelSearch`, with the restarts and sub-MIPs that it leads to.
class TreeRun {
 public:
  TreeRun(const Environment& environment, RunSettings settings, int column_count)
      : environment_(environment), settings_(std::move(settings)), origin_(column_count) {
    std::iota(origin_.begin(), origin_.end(), 0);
  }

  MethodResult solve(const Problem& problem, Incumbent& incumbent);
  /// Solves the problem with its integers in other bounds, after a presolve.
  MethodResult solve_within(Problem problem, std::span<const double> lower,
                            std::span<const double> upper, Incumbent& incumbent,
                            std::string_view source = {});

 private:
  /// Searches until there is an ending to report. Returns nothing to ask for a restart.
  std::optional<Ending> run(ParallelSearch& searches, const Problem& problem);
  bool may_restart() const;
  void save(ParallelSearch& searches, bool is_last) const;
  SubSearches sub_searches(const Problem& problem, const Environment& environment,
                           Incumbent& incumbent) const;
  MethodResult solve_aside(Problem problem, std::span<const double> lower,
                           std::span<const double> upper, Search::Slice limits,
                           const Environment& environment, Incumbent& incumbent,
                           std::string_view source) const;
  MethodResult result(Ending ending, double bound) const {
    return {ending, bound, method_name(settings_.bounding), earlier_nodes_};
  }

  Environment environment_;
  std::optional<KnownPoint> known_point_;  ///< After a restart, what the environment points to.
  RunSettings settings_;
  int restarts_ = 0;
  std::int64_t earlier_nodes_ = 0;
  /// What the restarts so far contribute to a checkpoint, in the first problem's columns: the
  /// variable bounds that they adopted, as one chain of links, and the least objective bound of
  /// what they pruned.
  Frontier earlier_;
  /// The first problem's column for each column of the current one, or -1. In a run that saves,
  /// every integer column has one.
  std::vector<int> origin_;
};

// Any thread may call this, and it reads `settings_.bounding` each time. That is safe, as only the
// lead's thread changes that, and only while all threads pause.
MethodResult TreeRun::solve_aside(Problem problem, std::span<const double> lower,
                                  std::span<const double> upper, Search::Slice limits,
                                  const Environment& environment, Incumbent& incumbent,
                                  std::string_view source) const {
  Reporter silent;
  Statistics uncounted;
  const Environment inner{
      environment.options, environment.techniques, environment.hooks, environment.stop, silent,
      uncounted,           environment.work};
  // A sub-MIP is too short to repay the sampling of LPs.
  Bounding bounding = settings_.bounding;
  bounding.adapts = bounding.adapts && !bounding.is_conic;
  TreeRun run(inner, {bounding, limits, 1, true}, problem.column_count());
  return run.solve_within(std::move(problem), lower, upper, incumbent, source);
}

SubSearches TreeRun::sub_searches(const Problem& problem, const Environment& environment,
                                  Incumbent& incumbent) const {
  if (settings_.is_sub_mip) return {};
  const auto improve = [this, &problem, &environment, &incumbent](
                           std::span<const double> lower, std::span<const double> upper,
                           std::int64_t work, std::string_view source) {
    const Search::Slice limits{environment.work + work, kSubMipNodes};
    return solve_aside(problem, lower, upper, limits, environment, incumbent, source).ending ==
           Ending::Completed;
  };
  const auto find_point = [this, &problem, &environment, &incumbent](
                              std::span<const double> lower, std::span<const double> upper) {
    AnyPoint any([&](std::span<const double> x) { return incumbent.offer(x, "feasibility"); },
                 &incumbent);
    const MethodResult search =
        solve_aside(without_objective(problem), lower, upper, {.nodes = settings_.limits.nodes},
                    environment, any, {});
    if (any.value() < kInfinity) return NodeFate::Unbounded;
    if (search.bound == kInfinity) return NodeFate::Closed;
    return environment.stop.reached() ? NodeFate::Stopped : NodeFate::Unresolved;
  };
  return {improve, find_point};
}

bool TreeRun::may_restart() const {
  return restarts_ < kMostRestarts && !settings_.persistence.resumed &&
         environment_.options.presolve && environment_.techniques.enabled(Technique::Restarts);
}

void TreeRun::save(ParallelSearch& searches, bool is_last) const {
  if (!settings_.persistence.save) return;
  // Until the root is solved, the resumed subtrees are not in the search.
  const SearchProgress progress = searches.progress();
  if (progress.unbounded || (settings_.persistence.resumed && progress.nodes == 0)) return;
  Frontier frontier = earlier_;
  frontier.append(searches.frontier().renumbered(origin_),
                  static_cast<int>(earlier_.links.size()) - 1);
  settings_.persistence.save(frontier, is_last);
}

std::optional<Ending> TreeRun::run(ParallelSearch& searches, const Problem& problem) {
  const Search::Slice limits{settings_.limits.work, settings_.limits.nodes - earlier_nodes_};
  const Persistence& persistence = settings_.persistence;
  environment_.reporter.update(earlier_nodes_, 1, -kInfinity);
  Search& lead = searches.lead();
  if (limits.nodes > 0) searches.solve_root(settings_.bounding, may_restart());
  if (lead.nodes() > 0) settings_.bounding.is_conic = lead.bounds_conically();
  if (persistence.resumed && lead.nodes() > 0) lead.replace_open_nodes(*persistence.resumed);
  const double closed_bound =
      persistence.resumed ? persistence.resumed->closed_bound : earlier_.closed_bound;
  const auto report = [&](const SearchProgress& now) {
    environment_.reporter.update(earlier_nodes_ + now.nodes, now.open_nodes,
                                 std::min(closed_bound, now.bound));
  };
  // A conic solver may follow a ray without ever certifying it.
  const auto runs_away = [](const SearchProgress& now) {
    const bool walks =
        now.nodes > kLongestWalk && now.open_nodes <= kWidestWalk && now.incumbent < kInfinity;
    return now.bound == -kInfinity && (walks || now.incumbent < -tolerance::kHugeBound);
  };
  const auto changed_bounding = [&] {
    return lead.bounds_conically() != settings_.bounding.is_conic;
  };
  // A change of the kind of bound is a reason to restart: the first branchings and the pseudocosts
  // came from the worse kind. So are bounds that turn conditions into rows, however late.
  const MissingBounds missing(problem);
  const auto wants_restart = [&](const SearchProgress& now) {
    if (!may_restart()) return false;
    if (now.incumbent < kInfinity && missing.are_found_in(lead.global_lower(), lead.global_upper()))
      return true;
    return now.nodes <= kMostNodesBeforeRestart && (changed_bounding() || lead.has_shrunk());
  };
  for (bool first = true;; first = false) {
    const SearchProgress progress = searches.progress();
    report(progress);
    if (progress.unbounded || runs_away(progress)) return Ending::RelaxationRay;
    if (progress.finished()) return Ending::Completed;
    if (environment_.stop.reached()) return Ending::Stopped;
    if (progress.nodes >= limits.nodes || environment_.work >= limits.work)
      return Ending::NodeLimit;
    if (first) environment_.reporter.row("root");
    const bool restarts = wants_restart(progress);
    settings_.bounding.is_conic = lead.bounds_conically();
    if (restarts) return std::nullopt;
    if (persistence.due && persistence.due()) save(searches, false);
    const std::int64_t pause_work = progress.work + kWorkBetweenPauses * settings_.threads;
    searches.run(limits, [&](const SearchProgress& now) {
      report(now);
      return runs_away(now) || changed_bounding() || wants_restart(now) ||
             (persistence.due && now.work >= pause_work);
    });
  }
}

MethodResult TreeRun::solve(const Problem& problem, Incumbent& incumbent) {
  auto searches =
      std::make_unique<ParallelSearch>(problem, environment_, incumbent, settings_.threads,
                                       [&](const Environment& environment, Incumbent& view) {
                                         return sub_searches(problem, environment, view);
                                       });
  const std::optional<Ending> ending = run(*searches, problem);
  const SearchProgress progress = searches->progress();
  const double bound = std::min(earlier_.closed_bound, progress.bound);
  earlier_nodes_ += progress.nodes;
  if (ending) {
    save(*searches, true);
    return result(*ending, bound);
  }

  ++restarts_;
  environment_.reporter.row("restart");
  earlier_.closed_bound = std::min(earlier_.closed_bound, searches->pruned_bound());
  const std::vector<double> lower(searches->lead().global_lower().begin(),
                                  searches->lead().global_lower().end());
  const std::vector<double> upper(searches->lead().global_upper().begin(),
                                  searches->lead().global_upper().end());
  searches.reset();
  Problem bounded = problem;
  MissingBounds(problem).adopt(lower, upper, bounded);
  MethodResult rest = solve_within(std::move(bounded), lower, upper, incumbent);
  rest.bound = std::max(rest.bound, bound);
  return rest;
}

MethodResult TreeRun::solve_within(Problem problem, std::span<const double> lower,
                                   std::span<const double> upper, Incumbent& incumbent,
                                   std::string_view source) {
  const auto take_on = [&](int j, bool is_upper, double value, double& bound) {
    if (value != bound)
      earlier_.extend(static_cast<int>(earlier_.links.size()) - 1, {origin_[j], is_upper, value});
    bound = value;
  };
  for (int j = 0; j < problem.column_count(); ++j) {
    if (!problem.integer[j]) continue;
    take_on(j, false, lower[j], problem.lower[j]);
    take_on(j, true, upper[j], problem.upper[j]);
  }
  // Saved subtrees must hold an optimal point of the first problem, not merely of this one.
  const bool dual_reductions = !incumbent.has_lazy_rows() && !settings_.persistence.save;
  Presolved presolved =
      presolve(problem, {dual_reductions, settings_.is_sub_mip, environment_.techniques},
               environment_.stop, environment_.statistics);
  environment_.work +=
      kPresolveWorkPerNonzero * (problem.rows.nonzeros() + problem.members.nonzeros());
  known_point_ = follow_presolve(problem, environment_, presolved);
  environment_.known_point = known_point_ ? &*known_point_ : nullptr;
  if (presolved.infeasible) return result(Ending::Completed, earlier_.closed_bound);

  std::vector<int> origin(presolved.problem.column_count(), -1);
  for (int j = 0; j < origin.size(); ++j) {
    if (const int earlier = presolved.postsolve.original_column(j); earlier >= 0)
      origin[j] = origin_[earlier];
  }
  origin_ = std::move(origin);
  PresolvedIncumbent view(incumbent, presolved.postsolve, presolved.problem.column_count(), source);
  return solve(presolved.problem, view);
}

Bounding choose_bounding(const Problem& problem, const Environment& environment) {
  const Method method = method_of(environment.options);
  if (method == Method::OaTree) return {.is_conic = false};
  if (method == Method::ConicTree) return {.is_conic = true};
  const std::optional<std::string_view> reason = reason_for_conic_bounds(problem);
  if (reason) {
    environment.reporter.line(fmt::format("Method:     conic-tree, as {}", *reason));
  } else if (!problem.cones.empty()) {
    environment.reporter.line("Method:     oa-tree, unless samples show that conic bounds pay");
  }
  return {.is_conic = reason.has_value(), .adapts = true};
}

// The user's code is never called from two threads, and a lazy row cannot wait for a round to end.
int choose_threads(const Environment& environment, const Incumbent& incumbent) {
  const std::int64_t wanted = environment.options.threads;
  if (wanted != 1 && (incumbent.has_lazy_rows() || environment.hooks.conic_solver)) {
    environment.reporter.line(
        "Threads:    1, as lazy rows or a plugged-in conic solver are in use");
    return 1;
  }
  return static_cast<int>(wanted > 0 ? wanted : std::max(1U, std::thread::hardware_concurrency()));
}

}  // namespace

MethodResult solve_by_tree(const Problem& problem, const Environment& environment,
                           Incumbent& incumbent, const Persistence& persistence) {
  const RunSettings settings{choose_bounding(problem, environment),
                             {.nodes = environment.options.node_limit},
                             choose_threads(environment, incumbent),
                             false,
                             persistence};
  const Findings known = exploit_structure(problem, environment, incumbent,
                                           {.solves_nodes = settings.limits.nodes > 0,
                                            .resumes = static_cast<bool>(persistence.resumed),
                                            .bounds_conically = settings.bounding.is_conic});
  if (GapRule(environment.options).closed(incumbent.value(), known.bound))
    return {Ending::Completed, known.bound, method_name(settings.bounding)};
  MethodResult result = TreeRun(environment, settings, problem.column_count())
                            .solve(known.tighter ? *known.tighter : problem, incumbent);
  result.bound = std::max(result.bound, known.bound);
  return result;
}

}  // namespace loxia
