#include "tree/parallel/round_plan.hpp"

#include <algorithm>
#include <utility>

namespace loxia {
namespace {

// A round lasts for this share of the work so far, within limits, and for enough nodes that one
// long node does not hold the others up.
constexpr double kRoundShare = 0.015;
constexpr double kLeastRoundWork = 4e6;
constexpr double kMostRoundWork = 1e8;
constexpr double kLeastNodesPerRound = 4;
// Nodes move to a search that has fewer than this share of another's, or whose best bound is worse
// by this share of the gap.
constexpr double kPoorShare = 0.25;
constexpr double kLaggingShare = 0.1;

std::int64_t round_work(const SearchProgress& all, double threads, double root_work) {
  const auto work = static_cast<double>(all.work);
  const double node_work = work / static_cast<double>(all.nodes + 1);
  const double supply = static_cast<double>(all.open_nodes) / threads;
  // While some threads have no node, a round is only long enough to make more.
  if (supply < 1) return static_cast<std::int64_t>(std::min(node_work, kLeastRoundWork)) + 1;
  // A search that runs dry waits until the others learn of it, so a round must not outlast the
  // open nodes.
  const double usual = std::min(kRoundShare * (root_work + work / threads), node_work * supply);
  return static_cast<std::int64_t>(std::max(std::clamp(usual, kLeastRoundWork, kMostRoundWork),
                                            node_work * std::min(supply, kLeastNodesPerRound)));
}

bool is_poorer(const SearchProgress& a, const SearchProgress& b) {
  return static_cast<double>(a.open_nodes) < kPoorShare * static_cast<double>(b.open_nodes);
}

}  // namespace

SearchProgress together(std::span<const SearchProgress> progresses) {
  SearchProgress all;
  for (const SearchProgress& one : progresses) {
    all.nodes += one.nodes;
    all.open_nodes += one.open_nodes;
    all.work += one.work;
    all.bound = std::min(all.bound, one.bound);
    all.open_bound = std::min(all.open_bound, one.open_bound);
    all.incumbent = std::min(all.incumbent, one.incumbent);
    all.unbounded = all.unbounded || one.unbounded;
  }
  return all;
}

// Pairs the search with the best open bound with the one that has the worst, and so on inwards.
RoundPlan plan_round(std::span<const SearchProgress> progresses, std::int64_t root_work,
                     const RoundPlan& previous) {
  const SearchProgress all = together(progresses);
  RoundPlan plan{
      round_work(all, static_cast<double>(progresses.size()), static_cast<double>(root_work)),
      std::vector<RoundPlan::Role>(progresses.size())};
  std::vector<int> ranked;
  for (int index = 0; index < std::ssize(progresses); ++index) {
    if (previous.roles.empty() || !previous.roles[index].moves_nodes()) ranked.push_back(index);
  }
  if (ranked.empty()) return plan;
  std::ranges::stable_sort(ranked, {}, [&](int index) { return progresses[index].open_bound; });
  const double highest =
      all.incumbent < kInfinity ? all.incumbent : progresses[ranked.back()].open_bound;
  const double gap = highest - all.open_bound;
  for (std::size_t low = 0, high = ranked.size() - 1; low < high; ++low, --high) {
    int giver = ranked[low];
    int taker = ranked[high];
    if (is_poorer(progresses[giver], progresses[taker])) {
      std::swap(giver, taker);
    } else if (!is_poorer(progresses[taker], progresses[giver]) &&
               !(progresses[taker].open_bound - progresses[giver].open_bound >
                 kLaggingShare * gap)) {
      continue;
    }
    plan.roles[giver].gives_to = taker;
    plan.roles[taker].takes_from = giver;
  }
  return plan;
}

std::vector<std::int64_t> share_nodes(std::span<const SearchProgress> progresses,
                                      std::int64_t nodes) {
  std::vector<std::int64_t> shares(progresses.size(), nodes / std::ssize(progresses));
  std::int64_t rest = nodes % std::ssize(progresses);
  for (const bool finished : {false, true}) {
    for (std::size_t index = 0; index < shares.size() && rest > 0; ++index) {
      if (progresses[index].finished() != finished) continue;
      ++shares[index];
      --rest;
    }
  }
  return shares;
}

}  // namespace loxia
