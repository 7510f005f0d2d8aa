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

/// One search per thread over the same problem. The lead runs on the calling thread and solves the
/// root. Then all work in rounds of equal counted work. Each posts a message before a round and
/// reads the others' after it. So what a search knows never depends on timing and a run repeats
/// exactly, yet a thread waits only when it is a whole round ahead.
class ParallelSearch {
 public:
  /// Gives a search its way to solve sub-MIPs.
  using SubMipFactory = std::function<SubMipSolver(const Environment&, Incumbent&)>;
  /// Is told where the searches stood a round ago, on the calling thread, and may look at the lead.
  /// It returns whether to pause, which must not depend on the clock.
  using Watcher = std::function<bool(const SearchProgress&)>;

  ParallelSearch(const Problem& problem, const Environment& environment, Incumbent& incumbent,
                 int threads, SubMipFactory sub_mips);
  /// Adds the other threads' counters to the lead's.
  ~ParallelSearch();

  /// Meanwhile the other threads look for points, with the other kind of bound or other seeds.
  void solve_root(Bounding bounding);
  /// Runs at least one round, within the limits: a total of nodes, and for one thread its work. It
  /// may return early. All messages have been read by then.
  void run(const Search::Slice& limits, const Watcher& pauses);

  Search& lead() { return lead_; }

  // Of all searches together, while none runs.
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
    SearchProgress progress;  ///< With the nodes in the batch.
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
