#include "tree/search.hpp"

#include <algorithm>
#include <cmath>

#include "tree/integrality.hpp"
#include "tree/propagation/reduced_cost_fixing.hpp"

namespace loxia {
namespace {

constexpr std::size_t kMostInheritedBytes = 200 << 20;
// A plunge goes on while its bound is within this share of the gap from the lowest.
constexpr double kPlungeShare = 0.5;
// Without an incumbent it ends after this many nodes, plus as many as there are integers.
constexpr int kLongestBlindPlunge = 100;
// One jump in this many goes to the lowest bound instead of the best estimate.
constexpr int kBestBoundPeriod = 4;
// The relaxation is close enough to a node made at most this many nodes ago.
constexpr int kFreshNodes = 0;

}  // namespace

Search::Search(const Problem& problem, const Environment& environment, Incumbent& incumbent,
               SubMipSolver sub_mip)
    : problem_(problem),
      environment_(environment),
      incumbent_(incumbent),
      sub_mip_(std::move(sub_mip)),
      cutoff_(problem, incumbent, GapRule(environment.options),
              environment.techniques.enabled("objective-steps")),
      propagation_(problem, environment),
      pseudocosts_(problem.column_count()),
      subproblems_(problem, environment, incumbent),
      exact_(subproblems_),
      heuristics_(environment),
      node_solver_({problem, environment, incumbent, cutoff_, propagation_, pseudocosts_,
                    subproblems_, [this]() -> Relaxation& { return outer(); },
                    [this](std::span<const double> x, double bound) { run_heuristics(x, bound); }}),
      random_(environment.options.seed) {
  tighten_globally();
}

std::int64_t Search::solve_root_relaxation() {
  if (infeasible_) return 0;
  root_certificate_ =
      subproblems_.solve_box(global_lower_, global_upper_, {.cutoff = cutoff_.value()});
  unbounded_ = root_certificate_.status == RelaxationStatus::Unbounded;
  return root_certificate_.work;
}

Relaxation& Search::outer() {
  if (!outer_) {
    outer_ = std::make_unique<OuterRelaxation>(problem_, environment_, incumbent_, !sub_mip_);
    outer_->refine(root_certificate_);
    if (propagation_.domain().mark() == root_mark_)
      outer_->set_global_bounds(propagation_.domain());
  }
  return *outer_;
}

void Search::set_bounding(Bounding bounding) {
  end_plunge();
  propagation_.backtrack(root_mark_);
  relaxation_ = bounding == Bounding::Outer ? &outer() : &exact_;
}

void Search::add(const Subtree& subtree) {
  Node node = to_node(subtree);
  node.bound = std::max(node.bound, root_certificate_.bound);
  if (!infeasible_ && !cutoff_.prune(node.bound)) queue_.push(std::move(node));
}

double Search::bound() {
  double open = queue_.lowest_bound();
  for (const NearNode& near : plunge_) open = std::min(open, near.node.bound);
  return std::min({cutoff_.rounded(open), pruned_bound(), unresolved_bound_});
}

// Takes the current domain for the root's, after tightening it by the incumbent.
void Search::tighten_globally() {
  Domain& domain = propagation_.domain();
  applied_cutoff_ = cutoff_.value();
  propagation_.limit_objective(cutoff_.strict());
  if (!domain.is_empty() && environment_.techniques.enabled("reduced-cost-fixing")) {
    fix_by_reduced_costs(root_proof_, cutoff_, domain);
  }
  infeasible_ = infeasible_ || !propagation_.propagate();
  root_mark_ = domain.mark();
  global_lower_.assign(domain.lower().begin(), domain.lower().end());
  global_upper_.assign(domain.upper().begin(), domain.upper().end());
  if (outer_) outer_->set_global_bounds(domain);
  queue_.prune(cutoff_);
  while (infeasible_ && !queue_.empty()) queue_.pop_best_bound();
}

bool Search::continues_plunge(const Node& node) {
  if (cutoff_.value() == kInfinity) {
    return plunge_length_ < kLongestBlindPlunge + std::ssize(propagation_.domain().integers());
  }
  // A better incumbent may fix columns everywhere, which only a jump picks up.
  if (cutoff_.value() < applied_cutoff_) return false;
  const double lowest =
      std::min(queue_.lowest_bound(), plunge_.empty() ? node.bound : plunge_[0].node.bound);
  if (lowest == -kInfinity) return plunge_length_ < kLongestBlindPlunge;
  return node.bound <= lowest + kPlungeShare * (cutoff_.value() - lowest) &&
         plunge_length_ < kLongestBlindPlunge + std::ssize(propagation_.domain().integers());
}

void Search::end_plunge() {
  for (NearNode& near : plunge_) queue_.push(std::move(near.node));
  plunge_.clear();
  plunge_length_ = 0;
}

void Search::jump_to(const Node& node) {
  Domain& domain = propagation_.domain();
  if (node.inheritance) {
    for (const BoundChange change : node.inheritance->bounds()) domain.tighten(change);
    if (node.inheritance->start() != nullptr) relaxation_->resume(*node.inheritance->start());
  }
  node.path.for_each([&](BoundChange change) { domain.tighten(change); });
}

// Sets the domain and the relaxation up for the next node.
bool Search::next_node(Node& node) {
  while (!plunge_.empty() && cutoff_.prune(plunge_.back().node.bound)) plunge_.pop_back();
  if (!plunge_.empty() && continues_plunge(plunge_.back().node)) {
    NearNode near = std::move(plunge_.back());
    plunge_.pop_back();
    ++plunge_length_;
    node = std::move(near.node);
    propagation_.backtrack(near.mark);
    propagation_.domain().tighten(node.path.last());
    if (nodes_ - near.made_at > kFreshNodes && node.inheritance->start() != nullptr) {
      relaxation_->resume(*node.inheritance->start());
    }
    return true;
  }
  end_plunge();
  propagation_.backtrack(root_mark_);
  if (cutoff_.value() < applied_cutoff_) tighten_globally();
  if (queue_.empty()) return false;
  node = ++jumps_ % kBestBoundPeriod == 0 ? queue_.pop_best_bound() : queue_.pop_best_estimate();
  jump_to(node);
  return true;
}

void Search::run(const Slice& slice) {
  Node node;
  while (!finished() && environment_.work < slice.work && nodes_ < slice.nodes &&
         !environment_.stop.reached() && next_node(node)) {
    process(std::move(node));
  }
}

void Search::process(Node node) {
  Domain& domain = propagation_.domain();
  const int mark = domain.mark();
  propagation_.propagate();
  const int inferences = domain.mark() - mark;
  relaxation_->next_node();
  const NodeResult result = node_solver_.solve(*relaxation_, node.bound, node.depth);
  if (result.fate == NodeFate::Stopped) {
    node.bound = result.bound;
    return queue_.push(std::move(node));
  }
  ++nodes_;
  environment_.work += 1000 + 10 * std::ssize(domain.integers());
  if (node.distance > 0) {
    const BoundChange change = node.path.last();
    if (result.first_objective) {
      pseudocosts_.record_gain(change.column, !change.is_upper, node.distance,
                               *result.first_objective - node.parent_objective);
    }
    if (plunge_length_ > 0)
      pseudocosts_.record_effect(change.column, !change.is_upper, inferences,
                                 result.fate == NodeFate::Closed);
  }
  if (result.fate == NodeFate::Unbounded) unbounded_ = true;
  if (result.fate == NodeFate::Unresolved)
    unresolved_bound_ = std::min(unresolved_bound_, result.bound);
  if (result.fate != NodeFate::Branched) return;
  if (node.path.empty()) {
    root_proof_ = node_solver_.evaluation().proof;
    tighten_globally();
    if (infeasible_) return;
  }
  branch(node, result);
}

std::shared_ptr<const Inheritance> Search::make_inheritance() {
  if (inherited_bytes_ > kMostInheritedBytes) queue_.shed_inheritances();
  const Domain& domain = propagation_.domain();
  std::vector<BoundChange> bounds;
  for (const Domain::Step& step : domain.trail().subspan(root_mark_)) {
    if (domain.is_integer(step.change.column)) bounds.push_back(step.change);
  }
  bounds.shrink_to_fit();
  return std::make_shared<Inheritance>(std::move(bounds), relaxation_->warm_start(),
                                       inherited_bytes_);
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
  // Going up tends to settle more, so that child is the next node.
  for (const bool up : {false, true}) {
    const BoundChange change = result.branching.child(up);
    const double gain = informative ? others + pseudocosts_.gain(column, up, value) : 0;
    Node child{Path(parent.path, change),
               inheritance,
               result.bound,
               result.bound + gain / 2,
               evaluation.objective,
               informative ? static_cast<float>(std::abs(change.value - value)) : 0,
               parent.depth + 1};
    plunge_.push_back({std::move(child), domain.mark(), nodes_});
  }
}

void Search::run_heuristics(std::span<const double> x, double bound) {
  HeuristicContext context{problem_,     environment_,  incumbent_,    cutoff_,
                           pseudocosts_, propagation_,  *relaxation_,  subproblems_,
                           sub_mip_,     global_lower_, global_upper_, x,
                           random_};
  heuristics_.run(context, bound);
}

}  // namespace loxia
