#include "tree/parallel/team.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>

namespace loxia {
namespace {

// A thread on its own reports and checks for a restart this often.
constexpr std::int64_t kSoloRoundWork = 20'000'000;
// A round lasts for this share of the work so far, within limits, and for enough nodes that the
// wait for the last one is short.
constexpr double kRoundShare = 0.03;
constexpr double kLeastRoundWork = 5e6;
constexpr double kMostRoundWork = 2e8;
constexpr double kLeastNodesPerRound = 8;
constexpr std::size_t kMostScouts = 3;
// A scout does this share of the lead's work at the root, so that the lead seldom waits for it.
constexpr double kScoutShare = 0.6;
// Nodes move to a search that has fewer than this share of another's, or whose best bound is worse
// by this share of the gap.
constexpr double kPoorShare = 0.25;
constexpr double kLaggingShare = 0.1;
constexpr int kMostMovedNodes = 100;

}  // namespace

Team::Team(const Problem& problem, const Environment& environment, Incumbent& incumbent,
           int threads, SubMipFactory sub_mips)
    : problem_(problem),
      environment_(environment),
      incumbent_(incumbent),
      threads_(threads),
      sub_mips_(std::move(sub_mips)),
      start_work_(environment.work),
      lead_(problem, environment, incumbent, sub_mips_(environment, incumbent)),
      searches_{&lead_},
      common_pseudocosts_(0),
      new_cuts_(threads),
      pool_(threads) {}

Team::~Team() {
  for (const auto& member : members_) environment_.statistics.merge(member->worker.statistics);
}

// The scout stops some time after it has done its share of work. Only what it found within that
// work counts, so the timing does not matter.
void Team::scout(Worker& worker, Bounding bounding, const std::atomic<std::int64_t>& work_limit) {
  const Stop stop(kInfinity, kInfinity,
                  [&] { return worker.work > work_limit || environment_.stop.reached(); });
  const Environment environment = worker.environment(stop);
  Search search(problem_, environment, worker.incumbent, sub_mips_(environment, worker.incumbent));
  search.solve_root(bounding);
  while (!search.finished() && !stop.reached() && worker.work <= work_limit)
    search.run({.nodes = search.nodes() + 1});
}

void Team::solve_root(Bounding bounding) {
  std::vector<std::unique_ptr<Worker>> scouts;
  while (scouts.size() < std::min<std::size_t>(threads_ - 1, kMostScouts)) {
    scouts.push_back(std::make_unique<Worker>(environment_, incumbent_,
                                              threads_ + static_cast<int>(scouts.size())));
  }
  const bool other_is_conic = bounding != Bounding::Conic && !problem_.cones.empty();
  const Bounding other = other_is_conic ? Bounding::Conic : Bounding::Outer;
  std::atomic<std::int64_t> work_limit = Options::kUnlimited;
  pool_.run(
      [&](int index) {
        if (index == 0) {
          lead_.solve_root(bounding);
          work_limit =
              lead_.finished()
                  ? -1
                  : static_cast<std::int64_t>(kScoutShare *
                                              static_cast<double>(environment_.work - start_work_));
        } else if (index <= scouts.size()) {
          scout(*scouts[index - 1], index == 1 ? other : bounding, work_limit);
        }
      },
      environment_.stop);
  for (const auto& scout : scouts) scout->incumbent.deliver(work_limit);
  root_work_ = environment_.work - start_work_;
}

void Team::recruit() {
  const Search::Briefing briefing = lead_.briefing();
  common_pseudocosts_ = briefing.pseudocosts;
  for (int index = 1; index < threads_; ++index)
    members_.push_back(std::make_unique<Member>(environment_, incumbent_, index));
  pool_.run(
      [&](int index) {
        if (index == 0) return;
        Member& member = *members_[index - 1];
        Incumbent& incumbent = member.worker.incumbent;
        member.search.emplace(problem_, member.environment, incumbent,
                              sub_mips_(member.environment, incumbent));
        member.search->follow(briefing);
      },
      environment_.stop);
  for (const auto& member : members_) searches_.push_back(&*member->search);
}

std::int64_t Team::round_work() const {
  const auto work = static_cast<double>(environment_.work - start_work_);
  const double node_work =
      (work - static_cast<double>(root_work_)) / static_cast<double>(lead_.nodes() + 1);
  // While some threads have no node, a round is only long enough to make more.
  const double supply = static_cast<double>(open_nodes()) / threads_;
  const double usual = std::clamp(kRoundShare * work, kLeastRoundWork, kMostRoundWork);
  if (supply < 1) return static_cast<std::int64_t>(std::min(node_work, kLeastRoundWork)) + 1;
  return static_cast<std::int64_t>(
      std::max(usual, node_work * std::min(supply, kLeastNodesPerRound)));
}

void Team::run(const Search::Slice& limits) {
  if (threads_ == 1)
    return lead_.run({std::min(limits.work, environment_.work + kSoloRoundWork), limits.nodes});
  if (members_.empty()) recruit();
  balance();
  const std::int64_t work = round_work();
  // Those with nodes share what is left of the node limit.
  std::int64_t nodes_left = limits.nodes - nodes();
  auto busy =
      std::ranges::count_if(searches_, [](const Search* search) { return !search->finished(); });
  std::vector<Search::Slice> slices;
  for (int index = 0; index < threads_; ++index) {
    const std::int64_t share = searches_[index]->finished() ? 0 : 1 + (nodes_left - 1) / busy--;
    const std::int64_t taken = std::min(share, nodes_left);
    nodes_left -= taken;
    const std::int64_t now = index == 0 ? environment_.work : members_[index - 1]->worker.work;
    slices.push_back({now + work, searches_[index]->nodes() + taken, true});
  }
  pool_.run(
      [&](int index) {
        for (int other = 0; other < threads_; ++other) {
          if (other != index) searches_[index]->pool_cuts(new_cuts_[other]);
        }
        searches_[index]->run(slices[index]);
      },
      environment_.stop);
  exchange();
}

void Team::exchange() {
  for (const auto& member : members_) member->worker.incumbent.deliver();
  for (const auto& member : members_) member->worker.incumbent.refresh();

  const Pseudocosts base = common_pseudocosts_;
  for (Search* search : searches_) common_pseudocosts_.merge(search->pseudocosts(), base);
  for (int index = 0; index < threads_; ++index) {
    Search& search = *searches_[index];
    search.pseudocosts() = common_pseudocosts_;
    if (lead_.bounds_conically()) search.bound_conically();
    new_cuts_[index] = search.take_good_cuts();
  }
}

// Pairs the search with the best open bound with the one that has the worst, and so on inwards.
void Team::balance() {
  std::vector<std::pair<double, Search*>> ranked;
  for (Search* search : searches_) ranked.emplace_back(search->open_bound(), search);
  std::ranges::stable_sort(ranked, {}, &std::pair<double, Search*>::first);
  const double highest = std::min(incumbent_.value(), ranked.back().first);
  const double gap =
      (incumbent_.value() < kInfinity ? incumbent_.value() : highest) - ranked[0].first;
  std::vector<std::pair<Search*, Search*>> moves;  // The taker, then the giver.
  for (std::size_t low = 0, high = ranked.size() - 1; low < high; ++low, --high) {
    Search* giver = ranked[low].second;
    Search* taker = ranked[high].second;
    const auto poorer = [](const Search* a, const Search* b) {
      return static_cast<double>(a->open_nodes()) <
             kPoorShare * static_cast<double>(b->open_nodes());
    };
    if (poorer(giver, taker)) {
      std::swap(giver, taker);
    } else if (!poorer(taker, giver) &&
               !(ranked[high].first - ranked[low].first > kLaggingShare * gap)) {
      continue;
    }
    moves.emplace_back(taker, giver);
  }
  const auto move_nodes = [&](int index) {
    if (index < moves.size()) moves[index].first->take_from(*moves[index].second, kMostMovedNodes);
  };
  // One pair is not worth waking the threads for.
  if (moves.size() <= 1) return move_nodes(0);
  pool_.run(move_nodes, environment_.stop);
}

bool Team::unbounded() const { return std::ranges::any_of(searches_, &Search::unbounded); }

double Team::bound() {
  double least = kInfinity;
  for (Search* search : searches_) least = std::min(least, search->bound());
  return least;
}

double Team::pruned_bound() const {
  double least = kInfinity;
  for (const Search* search : searches_) least = std::min(least, search->pruned_bound());
  return least;
}

std::int64_t Team::nodes() const {
  std::int64_t sum = 0;
  for (const Search* search : searches_) sum += search->nodes();
  return sum;
}

std::int64_t Team::open_nodes() const {
  std::int64_t sum = 0;
  for (const Search* search : searches_) sum += search->open_nodes();
  return sum;
}

Frontier Team::frontier() const {
  Frontier all;
  for (const Search* search : searches_) all.append(search->frontier());
  return all;
}

}  // namespace loxia
