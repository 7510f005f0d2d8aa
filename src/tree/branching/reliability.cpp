#include "tree/branching/reliability.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "support/random.hpp"
#include "tree/propagation/integrality.hpp"

namespace loxia {
namespace {

constexpr int kReliableWithLp = 4;
constexpr int kReliableWithConic = 1;
// Probing ends after this many candidates in a row fail to beat the best.
constexpr int kLookahead = 6;
// Beyond this share of all work, only columns never seen are probed; beyond the second, none.
constexpr double kProbeWorkShare = 0.3;
constexpr double kLargestProbeWorkShare = 0.6;
constexpr double kFreeProbeWork = 5e7;
constexpr double kTieBreak = 1e-9;

}  // namespace

ReliabilityBranching::ReliabilityBranching(const TechniqueContext& solve, Pseudocosts& pseudocosts,
                                           Propagation& propagation, Cutoff& cutoff)
    : solve_(solve),
      pseudocosts_(pseudocosts),
      propagation_(propagation),
      cutoff_(cutoff),
      counter_(solve.statistics.counter("branching", name_of(Technique::StrongBranching))),
      probes_(solve.techniques.enabled(Technique::StrongBranching)),
      start_work_(solve.work) {}

void ReliabilityBranching::rank_candidates(std::span<const double> x) {
  fractional_columns(propagation_.domain(), x, columns_);
  candidates_.clear();
  for (const int j : columns_) {
    const double score =
        pseudocosts_.score(j, pseudocosts_.gain(j, false, x[j]), pseudocosts_.gain(j, true, x[j]));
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
  if (!probes_ || share > kLargestProbeWorkShare) return 0;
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
    if (std::isfinite(child_.objective)) gain = std::max(0.0, child_.objective - node.objective);
    if (!pruned || gain > 0)
      pseudocosts_.record_gain(column, up, std::abs(change.value - node.x[column]), gain);
  }
  pseudocosts_.record_effect(column, up, domain.mark() - mark, pruned);
  propagation_.backtrack(mark);
  probe_work_ += solve_.work - work;
  if (!pruned) return gain;
  ++counter_.successes;
  domain.tighten(change.opposite());
  return std::nullopt;
}

std::optional<Branching> ReliabilityBranching::select(Relaxation& relaxation,
                                                      const Evaluation& node) {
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
      candidate.score = pseudocosts_.score(candidate.column, *down, *up);
    }
    failures = candidate.score > best.score ? 0 : failures + 1;
    if (failures == 0) best = candidate;
  }
  return Branching{best.column, node.x[best.column], true};
}

}  // namespace loxia
