#include "tree/search/search.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "context/known_point.hpp"
#include "tree/propagation/integrality.hpp"
#include "tree/propagation/reduced_cost_fixing.hpp"
#include "tree/search/node_copier.hpp"

namespace loxia {
namespace {

constexpr std::int64_t kSlowRootWork = 50'000'000;
// About what all rounds of cuts at a root take.
constexpr std::int64_t kCutWorkPerNonzero = 12'500;
// A new presolve pays once this share of the integers is fixed in the whole tree.
constexpr double kRestartShare = 0.2;
constexpr std::size_t kMostInheritedBytes = 200 << 20;
// The weight of the pseudocost estimate, beside the bound, in the order of the nodes.
constexpr double kEstimateWeight = 0.5;
// If a node was made at most this many nodes ago, the relaxation is still near its parent's state,
// and the stored warm start is not loaded.
constexpr int kFreshNodes = 1;

}  // namespace

Search::Search(const Problem& problem, const Environment& environment, Incumbent& incumbent,
               SubSearches sub_searches)
    : problem_(problem),
      environment_(environment),
      incumbent_(incumbent),
      sub_mip_(std::move(sub_searches.improve)),
      cutoff_(problem, incumbent, GapRule(environment.options),
              environment.techniques.enabled(Technique::ObjectiveSteps)),
      propagation_(problem, environment),
      triggers_(problem, environment.work),
      pseudocosts_(problem.column_count()),
      subproblems_(problem, environment, incumbent),
      relaxations_(problem, environment, incumbent, subproblems_, !sub_mip_),
      heuristics_(environment),
      node_solver_({problem, environment, incumbent, cutoff_, propagation_, triggers_, pseudocosts_,
                    subproblems_,
                    [this]() -> Relaxation& { return relaxations_.outer(global_domain()); },
                    [this](std::span<const double> x, double bound) { run_heuristics(x, bound); },
                    std::move(sub_searches.find_point)}),
      random_(environment.options.seed),
      open_(problem.integer_count()) {
  // Lazy rows need not be symmetric.
  if (sub_mip_ && !incumbent.has_lazy_rows() && environment.techniques.enabled(Technique::Symmetry))
    symmetry_.emplace(problem, environment);
  open_.queue().push({});
  tighten_globally();
}

void Search::solve_root(Bounding bounding, bool may_restart) {
  if (!finished() && !problem_.cones.empty()) {
    const BoxResult& root = relaxations_.solve_root(propagation_.domain(), cutoff_.value());
    unbounded_ = root.status == BoxStatus::Unbounded && problem_.conditions.empty();
    require_known_point(root.bound, "the root's conic relaxation");
    open_.queue().clear();
    if (!cutoff_.prune(root.bound)) open_.queue().push({.bound = root.bound});
    if (!finished() && root.status == BoxStatus::Optimal && !bounding.is_conic)
      look_for_early_point();
  }
  if (finished() || environment_.stop.reached()) return;
  relaxations_.use_at_root(bounding, propagation_.domain());
  if (!bounds_conically() && look_for_point_before_cuts() && may_restart && has_shrunk()) return;
  run({.nodes = 1});
}

// The first LP of a large problem and its rounds of cuts take seconds. So a point is looked for
// before the one and before the others. It may fix so much that the cuts are better left to a
// smaller problem. False if this problem is small.
bool Search::look_for_point_before_cuts() {
  if (kCutWorkPerNonzero * problem_.rows.nonzeros() < kSlowRootWork) return false;
  if (incumbent_.value() == kInfinity) {
    HeuristicContext blind = heuristic_context({});
    heuristics_.run(blind, -kInfinity);
  }
  Evaluation first;
  if (problem_.cones.empty())
    relaxations_.current().solve(propagation_.domain(), kInfinity, Effort::Dive, first);
  if (first.outcome == Outcome::Solved) {
    open_.queue().clear();
    open_.queue().push({.bound = first.bound});
    root_proof_ = first.proof;
    triggers_.settle(propagation_.domain(), first.x);
    HeuristicContext context = heuristic_context(first.x);
    heuristics_.run_before_cuts(context, first.bound);
  }
  if (cutoff_.value() < kInfinity) tighten_globally();
  return true;
}

bool Search::has_shrunk() const {
  int free = 0;
  int fixed = 0;
  for (const int j : propagation_.domain().integers()) {
    if (problem_.lower[j] == problem_.upper[j]) continue;
    ++free;
    if (global_lower_[j] == global_upper_[j]) ++fixed;
  }
  return fixed > 0 && fixed >= kRestartShare * free;
}

// Looks for a point from the root's conic solution, before any LP is built. If that relaxation is
// tight, one rounding ends the search. If it was slow, the first LP may take longer than the user
// will wait for a point, so the whole schedule of heuristics runs.
void Search::look_for_early_point() {
  const BoxResult& root = relaxations_.root();
  std::vector<double> x = root.x;
  triggers_.settle(propagation_.domain(), x);
  HeuristicContext context = heuristic_context(x);
  if (root.work > kSlowRootWork) {
    heuristics_.run(context, root.bound);
  } else {
    heuristics_.round_once(context);
  }
  if (cutoff_.value() < applied_cutoff_) tighten_globally();
}

std::vector<BoundChange> Search::global_changes() const {
  std::vector<BoundChange> changes;
  for (const int j : propagation_.domain().integers()) {
    if (global_lower_[j] > problem_.lower[j]) changes.push_back({j, false, global_lower_[j]});
    if (global_upper_[j] < problem_.upper[j]) changes.push_back({j, true, global_upper_[j]});
  }
  return changes;
}

Search::RootState Search::root_state() const {
  const OuterRelaxation* outer = relaxations_.outer_in_use();
  return {global_changes(), root_proof_, pseudocosts_,
          outer == nullptr ? std::nullopt : std::optional(outer->snapshot())};
}

void Search::follow(const RootState& root_state) {
  open_.queue().clear();
  for (const BoundChange change : root_state.global_bounds) propagation_.domain().tighten(change);
  root_proof_ = root_state.root_proof;
  pseudocosts_ = root_state.pseudocosts;
  tighten_globally();
  bound_by(root_state.outer);
}

void Search::bound_by(const std::optional<OuterRelaxation::Snapshot>& outer) {
  relaxations_.use({.is_conic = !outer}, global_domain());
  if (outer) relaxations_.outer_in_use()->adopt(*outer);
}

Search::Learned Search::take_learned() {
  return {pseudocosts_.take_observations(),
          bounds_conically() ? std::vector<Cut>()
                             : relaxations_.outer_in_use()->cuts().take_good_cuts()};
}

void Search::learn(const Learned& learned) {
  pseudocosts_.learn(learned.observations);
  if (!bounds_conically()) relaxations_.outer_in_use()->cuts().adopt(learned.cuts);
}

const Domain* Search::global_domain() {
  return propagation_.domain().mark() == propagation_.root_mark() ? &propagation_.domain()
                                                                  : nullptr;
}

Frontier Search::frontier() const {
  Frontier frontier{.pseudocosts = pseudocosts_.gains(),
                    .closed_bound = std::min(pruned_bound(), unresolved_bound_)};
  int root = Frontier::kRoot;
  for (const BoundChange change : global_changes()) root = frontier.extend(root, change);
  FrontierWriter writer(frontier, root);
  open_.for_each([&](const Node& node) { writer.add(node); });
  return frontier;
}

void Search::pack(int most, NodeBatch& batch) {
  batch.nodes.clear();
  if (most == 0) return;
  const std::vector<Node> given = open_.give_away(most);
  NodeCopier copier;
  for (const Node& node : given) batch.nodes.push_back(copier.copy(node, batch.inherited_bytes));
}

void Search::take(const NodeBatch& batch) {
  NodeCopier copier(relaxations_.cuts_in_lp());
  for (const Node& node : batch.nodes) {
    if (admits(node.bound)) open_.queue().push(copier.copy(node, inherited_bytes_));
  }
}

void Search::replace_open_nodes(const Frontier& frontier) {
  if (finished()) return;
  open_.end_plunge();
  open_.queue().clear();
  pseudocosts_.add_gains(frontier.pseudocosts);
  for (Node& node : to_nodes(frontier, global_lower_, global_upper_)) {
    if (admits(node.bound)) open_.queue().push(std::move(node));
  }
}

double Search::open_bound() { return cutoff_.rounded(open_.lowest_bound()); }

double Search::bound() {
  return unbounded_ ? -kInfinity : std::min({open_bound(), pruned_bound(), unresolved_bound_});
}

// For `debug_solution`. Call it after a step that began with the known point in the domain, and
// proved `bound`. Throws if the step has lost the point, unless the cutoff allows that.
void Search::require_known_point(double bound, std::string_view culprit) const {
  const KnownPoint* known = environment_.known_point;
  if (known == nullptr || !known->refutes(cutoff_.value())) return;
  const Domain& domain = propagation_.domain();
  if (known->refutes(bound) || !known->lies_within(domain.lower(), domain.upper()))
    throw LostPoint(culprit);
}

// Tightens the current domain by the cutoff, and makes it the domain of the whole tree. The search
// must stand at the root.
void Search::tighten_globally() {
  Domain& domain = propagation_.domain();
  applied_cutoff_ = cutoff_.value();
  propagation_.limit_objective(cutoff_.strict());
  if (!domain.is_empty() && environment_.techniques.enabled(Technique::ReducedCostFixing)) {
    fix_by_reduced_costs(root_proof_, cutoff_, domain);
  }
  infeasible_ = infeasible_ || !propagation_.propagate();
  require_known_point(infeasible_ ? kInfinity : -kInfinity, "bounds for the whole tree");
  propagation_.set_root();
  global_lower_.assign(domain.lower().begin(), domain.lower().end());
  global_upper_.assign(domain.upper().begin(), domain.upper().end());
  relaxations_.set_global_bounds(domain);
  open_.queue().prune(cutoff_);
  if (infeasible_) open_.queue().clear();
}

void Search::jump_to(const Node& node) {
  Domain& domain = propagation_.domain();
  if (node.inheritance) {
    for (const BoundChange change : node.inheritance->bounds()) domain.tighten(change);
    if (node.inheritance->start() != nullptr)
      relaxations_.current().resume(*node.inheritance->start());
  }
  node.path.for_each([&](BoundChange change) { domain.tighten(change); });
}

// Sets the domain and the relaxation up for the next node.
bool Search::next_node(Node& node) {
  // A better incumbent may fix columns everywhere, which only a jump picks up.
  if (auto near = open_.continue_plunge(cutoff_, cutoff_.value() >= applied_cutoff_)) {
    node = std::move(near->node);
    propagation_.backtrack(near->mark);
    propagation_.domain().tighten(node.path.last());
    if (node.has_twins)
      node.path.for_each([&](BoundChange change) { propagation_.domain().tighten(change); });
    if (nodes_ - near->made_at > kFreshNodes && node.inheritance->start() != nullptr) {
      relaxations_.current().resume(*node.inheritance->start());
    }
    return true;
  }
  propagation_.backtrack(propagation_.root_mark());
  if (cutoff_.value() < applied_cutoff_) tighten_globally();
  if (open_.queue().empty()) return false;
  node = open_.jump();
  jump_to(node);
  return true;
}

void Search::run(const Slice& slice) {
  heuristics_.set_deadline(slice.deadline);
  Node node;
  while (!finished() && environment_.work < slice.work && nodes_ < slice.nodes &&
         !environment_.stop.reached() && next_node(node)) {
    process(std::move(node));
  }
}

void Search::process(Node node) {
  Domain& domain = propagation_.domain();
  const bool holds_known_point =
      environment_.known_point != nullptr && !domain.is_empty() &&
      environment_.known_point->has_integers_within(domain.lower(), domain.upper());
  const int mark = domain.mark();
  propagation_.propagate();
  const int inferences = domain.mark() - mark;
  relaxations_.current().next_node();
  std::optional<Descent> descent;
  if (node.distance > 0) descent = {node.path.last(), node.distance, node.parent_objective};
  const NodeResult result =
      node_solver_.solve(relaxations_.current(), node.bound, node.depth, descent);
  if (holds_known_point) {
    require_known_point(result.fate == NodeFate::Closed ? kInfinity : result.bound,
                        fmt::format("node {} at depth {}", nodes_ + 1, node.depth));
  }
  if (result.fate == NodeFate::Stopped) {
    node.bound = result.bound;
    return open_.queue().push(std::move(node));
  }
  ++nodes_;
  environment_.work += 1000 + 10 * std::ssize(domain.integers());
  if (descent) {
    const BoundChange change = descent->change;
    if (result.first_objective) {
      pseudocosts_.record_gain(change.column, !change.is_upper, node.distance,
                               *result.first_objective - node.parent_objective);
    }
    if (open_.is_plunging())
      pseudocosts_.record_effect(change.column, !change.is_upper, inferences,
                                 result.fate == NodeFate::Closed);
  }
  if (result.fate == NodeFate::Unbounded) unbounded_ = true;
  if (result.fate == NodeFate::Unresolved)
    unresolved_bound_ = std::min(unresolved_bound_, result.bound);
  if (result.fate != NodeFate::Branched) return;
  if (node.depth == 0) {
    root_proof_ = node_solver_.evaluation().proof;
    tighten_globally();
    if (infeasible_) return;
  }
  branch(node, result);
}

std::shared_ptr<const Inheritance> Search::make_inheritance() {
  if (inherited_bytes_ > kMostInheritedBytes) open_.queue().shed_inheritances();
  const Domain& domain = propagation_.domain();
  const auto steps = domain.trail().subspan(propagation_.root_mark());
  const auto is_kept = [&](const Domain::Step& step) {
    return domain.is_integer(step.change.column);
  };
  std::vector<BoundChange> bounds;
  bounds.reserve(std::ranges::count_if(steps, is_kept));
  for (const Domain::Step& step : steps) {
    if (is_kept(step)) bounds.push_back(step.change);
  }
  return std::make_shared<Inheritance>(std::move(bounds), relaxations_.current().warm_start(),
                                       inherited_bytes_);
}

OrbitalBranching::Twins Search::twins_of(int column, const Node& node) {
  if (!symmetry_ || node.is_rigid) return {.is_rigid = true};
  std::vector<BoundChange> branchings;
  node.path.for_each([&](BoundChange change) { branchings.push_back(change); });
  return symmetry_->twins_of(column, branchings, propagation_.domain());
}

void Search::branch(const Node& parent, const NodeResult& result) {
  const Domain& domain = propagation_.domain();
  const Evaluation& evaluation = node_solver_.evaluation();
  const auto [column, value, informative] = result.branching;
  const auto least_gain = [&](int j, double at) {
    return std::min(pseudocosts_.gain(j, false, at), pseudocosts_.gain(j, true, at));
  };
  double others = 0;
  for (const int j : domain.integers()) {
    if (informative && j != column && is_fractional(domain, evaluation.x, j))
      others += least_gain(j, evaluation.x[j]);
  }
  const std::shared_ptr<const Inheritance> inheritance = make_inheritance();
  const OrbitalBranching::Twins twins = twins_of(column, parent);

  // The plunge heads for the incumbent. Without one it goes up, which tends to settle more.
  const bool up_first = incumbent_.point().empty() || incumbent_.point()[column] > value;
  for (const bool up : {!up_first, up_first}) {
    const BoundChange change = result.branching.child(up);
    const double gain = informative ? others + pseudocosts_.gain(column, up, value) : 0;
    const bool has_twins = !up && !twins.columns.empty();
    Path path = parent.path;
    if (has_twins) {
      for (const int twin : twins.columns) path = Path(path, {twin, true, change.value});
    }
    Node child{Path(path, change),
               inheritance,
               result.bound,
               result.bound + kEstimateWeight * gain,
               evaluation.objective,
               informative && !has_twins ? static_cast<float>(std::abs(change.value - value)) : 0,
               parent.depth + 1,
               twins.is_rigid,
               has_twins};
    open_.add_child({std::move(child), domain.mark(), nodes_});
  }
}

HeuristicContext Search::heuristic_context(std::span<const double> x) {
  return {problem_,
          incumbent_,
          cutoff_,
          pseudocosts_,
          propagation_,
          triggers_,
          relaxations_.current(),
          relaxations_.conic(),
          subproblems_,
          sub_mip_,
          global_lower_,
          global_upper_,
          x,
          random_,
          environment_.hooks.conic_solver,
          WorkBudget(environment_.stop, environment_.work)};
}

void Search::run_heuristics(std::span<const double> x, double bound) {
  HeuristicContext context = heuristic_context(x);
  heuristics_.run(context, bound);
}

}  // namespace loxia
