#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "tree/parallel/message_board.hpp"
#include "tree/parallel/round_plan.hpp"
#include "tree/parallel/thread_pool.hpp"
#include "tree/parallel/worker.hpp"
#include "tree/search/search.hpp"

namespace loxia {

/// Runs one `Search` per thread over the same problem. The lead search runs on the calling thread
/// and solves the root; the followers start from what it learned there. Then all work in rounds of
/// equal counted work. Each posts a message before a round and reads the others' after it. So what
/// a search knows never depends on timing and a run repeats exactly, yet a thread waits only when
/// it is a whole round ahead.
class ParallelSearch {
 public:
  /// Gives a search its way to solve sub-MIPs.
  using SubMipFactory = std::function<SubSearches(const Environment&, Incumbent&)>;
  /// Called on the calling thread after each round, with the progress of all searches at the start
  /// of that round. It may look at the lead. It returns whether to pause, which must not depend on
  /// the clock.
  using Watcher = std::function<bool(const SearchProgress&)>;

  ParallelSearch(const Problem& problem, const Environment& environment, Incumbent& incumbent,
                 int threads, SubMipFactory sub_mips);
  /// Adds the other threads' counters to the lead's.
  ~ParallelSearch();

  /// The lead solves the root. Meanwhile a few other threads act as scouts: each runs a search of
  /// its own, with the other kind of bound or another seed, of which only the points are kept.
  void solve_root(Bounding bounding, bool may_restart);
  /// Searches until `pauses` says so, no node is open, or a limit is reached. `limits.nodes` is for
  /// all searches together. With one thread it runs a single round, and only then does
  /// `limits.work` apply. No message is left unread on return.
  void run(const Search::Slice& limits, const Watcher& pauses);

  Search& lead() { return lead_; }

  // These describe all searches together. Call them only while none runs.
  SearchProgress progress() { return together(progresses()); }
  double pruned_bound() const;
  Frontier frontier() const;

 private:
  struct Follower {
    Follower(const Environment& shared, Incumbent& incumbent, int index)
        : worker(shared, incumbent, index), environment(worker.environment(shared.stop)) {}

    Worker worker;
    Environment environment;
    std::optional<Search> search;
  };

  /// What a search tells the others before a round.
  struct Message {
    SearchProgress progress;  ///< Still counts the nodes that `batch` gives away.
    bool pauses = false;
    std::vector<double> best_point;
    std::vector<WorkerIncumbent::Find> finds;
    Search::Learned learned;
    Search::NodeBatch batch;
  };

  void scout(Worker& worker, Bounding bounding, const std::atomic<std::int64_t>& work_limit);
  void recruit();
  const Environment& environment_of(int index) const;
  SearchProgress progress_of(int index);
  std::vector<SearchProgress> progresses();
  void run_rounds(int index, std::vector<SearchProgress> known, std::int64_t node_limit,
                  const Watcher& pauses, MessageBoard<Message>& board);
  void write_message(int index, bool gives_nodes, Message& message);
  void read_message(int index, const Message& message);

  const Problem& problem_;
  const Environment& environment_;
  Incumbent& incumbent_;
  int threads_;
  SubMipFactory sub_mips_;
  std::int64_t start_work_;
  std::int64_t root_work_ = 0;
  Search lead_;
  std::vector<std::unique_ptr<Follower>> followers_;
  std::vector<Search*> searches_;  ///< The lead's, then the followers'.
  ThreadPool pool_;
};

}  // namespace loxia
