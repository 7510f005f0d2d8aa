#include "tree/parallel/parallel_search.hpp"

#include <algorithm>
#include <utility>

namespace loxia {
namespace {

// A thread on its own reports and checks for a restart this often.
constexpr std::int64_t kSoloRoundWork = 20'000'000;
constexpr std::size_t kMostScouts = 3;
// A scout does this share of the lead's work at the root, so that the lead seldom waits for it.
constexpr double kScoutShare = 0.6;
constexpr int kMostMovedNodes = 100;

}  // namespace

ParallelSearch::ParallelSearch(const Problem& problem, const Environment& environment,
                               Incumbent& incumbent, int threads, SubMipFactory sub_mips)
    : problem_(problem),
      environment_(environment),
      incumbent_(incumbent),
      threads_(threads),
      sub_mips_(std::move(sub_mips)),
      start_work_(environment.work),
      lead_(problem, environment, incumbent, sub_mips_(environment, incumbent)),
      searches_{&lead_},
      pool_(threads) {}

ParallelSearch::~ParallelSearch() {
  for (const auto& follower : followers_)
    environment_.statistics.merge(follower->worker.statistics);
}

// A scout learns its work limit only when the lead finishes the root, so how far it overshoots
// depends on timing. Only the points that it found within the limit count, so the result does not.
void ParallelSearch::scout(Worker& worker, Bounding bounding,
                           const std::atomic<std::int64_t>& work_limit) {
  const Stop stop(environment_.stop,
                  [&](std::int64_t uncounted) { return worker.work + uncounted > work_limit; });
  const Environment environment = worker.environment(stop);
  Search search(problem_, environment, worker.incumbent, sub_mips_(environment, worker.incumbent));
  search.solve_root(bounding);
  while (!search.finished() && !stop.reached()) search.run({.nodes = search.nodes() + 1});
}

void ParallelSearch::solve_root(Bounding bounding, bool may_restart) {
  std::vector<std::unique_ptr<Worker>> scouts;
  while (scouts.size() < std::min<std::size_t>(threads_ - 1, kMostScouts)) {
    scouts.push_back(std::make_unique<Worker>(environment_, incumbent_,
                                              threads_ + static_cast<int>(scouts.size())));
  }
  const Bounding other{.is_conic = !bounding.is_conic && !problem_.cones.empty()};
  std::atomic<std::int64_t> work_limit = Options::kUnlimited;
  pool_.run(
      [&](int index) {
        if (index == 0) {
          lead_.solve_root(bounding, may_restart);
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
  for (const auto& scout : scouts) {
    for (const WorkerIncumbent::Find& find : scout->incumbent.take_finds()) {
      if (find.work <= work_limit) incumbent_.offer(find.x, find.source);
    }
  }
  root_work_ = environment_.work - start_work_;
}

void ParallelSearch::recruit() {
  const Search::RootState root_state = lead_.root_state();
  for (int index = 1; index < threads_; ++index)
    followers_.push_back(std::make_unique<Follower>(environment_, incumbent_, index));
  pool_.run(
      [&](int index) {
        if (index == 0) return;
        Follower& follower = *followers_[index - 1];
        Incumbent& incumbent = follower.worker.incumbent;
        follower.search.emplace(problem_, follower.environment, incumbent,
                                sub_mips_(follower.environment, incumbent));
        follower.search->follow(root_state);
      },
      environment_.stop);
  for (const auto& follower : followers_) searches_.push_back(&*follower->search);
}

const Environment& ParallelSearch::environment_of(int index) const {
  return index == 0 ? environment_ : followers_[index - 1]->environment;
}

SearchProgress ParallelSearch::progress_of(int index) {
  Search& search = *searches_[index];
  return {.nodes = search.nodes(),
          .open_nodes = search.open_nodes(),
          .work = environment_of(index).work - (index == 0 ? start_work_ + root_work_ : 0),
          .bound = search.bound(),
          .open_bound = search.open_bound(),
          .incumbent = search.incumbent().value(),
          .unbounded = search.unbounded()};
}

std::vector<SearchProgress> ParallelSearch::progresses() {
  std::vector<SearchProgress> all(searches_.size());
  for (int index = 0; index < std::ssize(all); ++index) all[index] = progress_of(index);
  return all;
}

void ParallelSearch::run(const Search::Slice& limits, const Watcher& pauses) {
  if (threads_ == 1)
    return lead_.run({std::min(limits.work, environment_.work + kSoloRoundWork), limits.nodes});
  if (followers_.empty()) recruit();
  for (Search* search : searches_) {
    if (search->bounds_conically() != lead_.bounds_conically())
      search->bound_by(lead_.root_state().outer);
  }
  const std::vector<SearchProgress> known = progresses();
  const std::vector<std::int64_t> shares = share_nodes(known, limits.nodes - together(known).nodes);
  MessageBoard<Message> board(threads_, environment_.stop);
  pool_.run(
      [&](int index) {
        try {
          run_rounds(index, known, known[index].nodes + shares[index], pauses, board);
        } catch (const MessageBoard<Message>::Abandoned&) {
          return;  // The pool throws what made the other thread fail.
        } catch (...) {
          board.abandon();
          throw;
        }
      },
      environment_.stop);
}

// The loop of one thread. All threads read the same messages, so they agree on the plan and on when
// to end. The last round does no search; it only delivers what the one before found.
void ParallelSearch::run_rounds(int index, std::vector<SearchProgress> known,
                                std::int64_t node_limit, const Watcher& pauses,
                                MessageBoard<Message>& board) {
  Search& search = *searches_[index];
  const Environment& environment = environment_of(index);
  RoundPlan plan;
  bool wants_pause = false;
  bool is_last = false;
  for (std::int64_t round = 0;; ++round) {
    plan = plan_round(known, root_work_, plan);
    RoundPlan::Role role = is_last ? RoundPlan::Role() : plan.roles[index];
    Message& own = board.draft(index);
    own.pauses = wants_pause || environment.stop.reached() ||
                 (search.nodes() >= node_limit && !search.finished());
    write_message(index, role.gives_to != RoundPlan::kNobody, own);
    board.post(index);

    const auto take_batch = [&] {
      if (role.takes_from == RoundPlan::kNobody) return;
      search.take(board.read(std::exchange(role.takes_from, RoundPlan::kNobody), round).batch);
    };
    if (search.finished()) take_batch();
    const std::int64_t end = environment.work + plan.work;
    if (!is_last) search.run({.work = end, .nodes = node_limit, .deadline = end + plan.work});

    bool is_paused = false;
    for (int other = 0; other < threads_; ++other) {
      const Message& message = board.read(other, round);
      known[other] = message.progress;
      is_paused = is_paused || message.pauses;
      if (other != index) read_message(index, message);
    }
    take_batch();
    if (is_last) return;
    const SearchProgress all = together(known);
    is_last = is_paused || all.finished();
    wants_pause = index == 0 && pauses(all);
  }
}

void ParallelSearch::write_message(int index, bool gives_nodes, Message& message) {
  Search& search = *searches_[index];
  message.progress = progress_of(index);
  message.best_point.assign(search.incumbent().point().begin(), search.incumbent().point().end());
  if (index > 0) message.finds = followers_[index - 1]->worker.incumbent.take_finds();
  message.learned = search.take_learned();
  search.pack(gives_nodes ? kMostMovedNodes : 0, message.batch);
}

void ParallelSearch::read_message(int index, const Message& message) {
  if (index == 0) {
    for (const WorkerIncumbent::Find& find : message.finds) incumbent_.offer(find.x, find.source);
  } else {
    followers_[index - 1]->worker.incumbent.adopt(message.progress.incumbent, message.best_point);
  }
  searches_[index]->learn(message.learned);
}

double ParallelSearch::pruned_bound() const {
  double least = kInfinity;
  for (const Search* search : searches_) least = std::min(least, search->pruned_bound());
  return least;
}

Frontier ParallelSearch::frontier() const {
  Frontier all;
  for (const Search* search : searches_) all.append(search->frontier());
  return all;
}

}  // namespace loxia
