#include "tree/branching/reliability.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "support/random.hpp"
#include "tree/propagation/integrality.hpp"

namespace loxia {
namespace {

constexpr int kReliableWithLp = 8;
constexpr int kReliableWithConic = 1;
// Probing ends after this many candidates in a row fail to beat the best.
constexpr int kLookahead = 6;
// Beyond this share of all work, only columns never seen are probed; beyond the second, none.
constexpr double kProbeWorkShare = 0.3;
constexpr double kLargestProbeWorkShare = 0.6;
// The plunge for a first point must not wait for probes. Nor must a search that they would hold at
// its first nodes for a minute.
constexpr std::int64_t kSlowProbeWork = 100'000'000;
constexpr double kProbeWorkShareWithoutPoint = 0.15;
constexpr double kFreeProbeWork = 5e7;
// What a column's blame for dead ends adds to its score at most, where its gains add up to one.
constexpr double kBlameWeight = 0.01;
constexpr double kBlameWeightOfBinary = 0.2;
constexpr double kBlameWeightWithoutPoint = 10;
// A child that gains less than this share of what its sibling should has gained nothing.
constexpr double kIdleStepShare = 0.01;
constexpr double kTieBreak = 1e-9;

}  // namespace

ReliabilityBranching::ReliabilityBranching(const Problem& problem, const TechniqueContext& solve,
                                           Pseudocosts& pseudocosts, Propagation& propagation,
                                           Cutoff& cutoff)
    : problem_(problem),
      solve_(solve),
      pseudocosts_(pseudocosts),
      propagation_(propagation),
      cutoff_(cutoff),
      counter_(solve.statistics.counter("branching", name_of(Technique::StrongBranching))),
      probes_(solve.techniques.enabled(Technique::StrongBranching)),
      start_work_(solve.work) {
  if (solve.techniques.enabled(Technique::ChoiceBranching)) choices_.emplace(problem);
}

// Ruling out one member of a choice may gain nothing, as the relaxation moves on to the next. Such
// steps pay only once they have used the choice up. Spread over several choices, they would have
// the tree try the same members in every order.
void ReliabilityBranching::stay_with_choice(const Descent& descent, const Evaluation& node) {
  const int column = descent.change.column;
  if (!choices_ || !descent.change.is_upper || choices_->of(column).empty()) return;
  const double other_gain = pseudocosts_.gain(column, true, descent.distance);
  if (node.objective - descent.parent_objective >
      kIdleStepShare * other_gain + kTieBreak * std::abs(node.objective))
    return;
  const Domain& domain = propagation_.domain();
  int fewest = std::numeric_limits<int>::max();
  for (const Entry& choice : choices_->of(column)) {
    const SparseView members = choices_->members(choice.index);
    solve_.work += 4 * std::ssize(members);
    const auto is_open = [&](const Entry& e) { return !domain.is_fixed(e.index); };
    const auto is_split = [&](const Entry& e) { return is_fractional(domain, node.x, e.index); };
    const auto open = static_cast<int>(std::ranges::count_if(members, is_open));
    if (open >= fewest || std::ranges::none_of(members, is_split)) continue;
    fewest = open;
    columns_.clear();
    for (const Entry& e : members) {
      if (is_split(e)) columns_.push_back(e.index);
    }
  }
}

// Until there is a point, no gain prunes anything, and only dead ends make the tree smaller.
double ReliabilityBranching::rate(int column, double down_gain, double up_gain) const {
  const double blame =
      (propagation_.blame({column, false}) + propagation_.blame({column, true})) / 2;
  const bool is_binary = problem_.upper[column] - problem_.lower[column] == 1;
  double weight = is_binary ? kBlameWeightOfBinary : kBlameWeight;
  if (cutoff_.value() == kInfinity) weight = kBlameWeightWithoutPoint;
  return pseudocosts_.score(column, down_gain, up_gain) + weight * blame / (1 + blame);
}

void ReliabilityBranching::rank_candidates(std::span<const double> x) {
  candidates_.clear();
  for (const int j : columns_) {
    const double score =
        rate(j, pseudocosts_.gain(j, false, x[j]), pseudocosts_.gain(j, true, x[j]));
    const double noise = Random(Random::mix(solve_.seed) + j).uniform();
    candidates_.push_back(
        {j, score * (1 + kTieBreak * noise) + kTieBreak * kTieBreak * fractionality(x[j])});
  }
  std::ranges::sort(candidates_, {}, [](Candidate c) { return std::pair(-c.score, c.column); });
  solve_.work += 80 * std::ssize(candidates_) + 2 * std::ssize(propagation_.domain().integers());
}

int ReliabilityBranching::needed_observations(const Relaxation& relaxation) const {
  const double share = (static_cast<double>(probe_work_) - kFreeProbeWork) /
                       static_cast<double>(solve_.work - start_work_ + 1);
  const bool has_point = cutoff_.value() < kInfinity;
  const bool is_slow = probe_work_ > kSlowProbeWork * probe_count_;
  if (!probes_ ||
      share > (has_point && !is_slow ? kLargestProbeWorkShare : kProbeWorkShareWithoutPoint))
    return 0;
  return relaxation.is_exact() || share > kProbeWorkShare ? kReliableWithConic : kReliableWithLp;
}

std::optional<double> ReliabilityBranching::probe(Relaxation& relaxation, const Evaluation& node,
                                                  int column, bool up) {
  const Timed timed(counter_);
  const std::int64_t work = solve_.work;
  Domain& domain = propagation_.domain();
  const BoundChange change = Branching{column, node.x[column]}.child(up);
  const int mark = domain.mark();
  bool pruned = !propagation_.apply(change);
  double gain = 0;
  if (!pruned) {
    relaxation.probe(domain, cutoff_.value(), child_);
    pruned = child_.outcome == Outcome::Pruned && cutoff_.prune(child_.bound);
    if (pruned) propagation_.learn_from(child_.proof, cutoff_.strict());
    if (std::isfinite(child_.objective)) gain = std::max(0.0, child_.objective - node.objective);
    if (!pruned || gain > 0)
      pseudocosts_.record_gain(column, up, std::abs(change.value - node.x[column]), gain);
  }
  pseudocosts_.record_effect(column, up, domain.mark() - mark, pruned);
  propagation_.backtrack(mark);
  probe_work_ += solve_.work - work;
  ++probe_count_;
  if (!pruned) return gain;
  ++counter_.successes;
  domain.tighten(change.opposite());
  return std::nullopt;
}

std::optional<Branching> ReliabilityBranching::select(Relaxation& relaxation,
                                                      const Evaluation& node,
                                                      const std::optional<Descent>& descent) {
  fractional_columns(propagation_.domain(), node.x, columns_);
  if (descent) stay_with_choice(*descent, node);
  rank_candidates(node.x);
  Candidate best{candidates_[0].column, -1};
  bool probing = false;
  int failures = 0;
  for (Candidate candidate : candidates_) {
    if (candidates_.size() == 1 || failures == kLookahead) break;
    if (pseudocosts_.observations(candidate.column) < needed_observations(relaxation) &&
        !solve_.stop.reached()) {
      if (!probing) relaxation.begin_probes(propagation_.domain());
      probing = true;
      const std::optional<double> up = probe(relaxation, node, candidate.column, true);
      const std::optional<double> down =
          up ? probe(relaxation, node, candidate.column, false) : std::nullopt;
      if (!down) return std::nullopt;
      candidate.score = rate(candidate.column, *down, *up);
    }
    failures = candidate.score > best.score ? 0 : failures + 1;
    if (failures == 0) best = candidate;
  }
  return Branching{best.column, node.x[best.column], true};
}

}  // namespace loxia
