#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "tree/parallel/thread_pool.hpp"
#include "tree/parallel/worker.hpp"
#include "tree/search.hpp"

namespace loxia {

/// One search per thread over the same problem. The lead runs on the calling thread and solves the
/// root. Then all work in rounds of equal counted work, and between rounds they exchange points,
/// pseudocosts, cuts and nodes in a fixed order, so that a run repeats exactly.
class Team {
 public:
  /// Gives a search its way to solve sub-MIPs.
  using SubMipFactory = std::function<SubMipSolver(const Environment&, Incumbent&)>;

  Team(const Problem& problem, const Environment& environment, Incumbent& incumbent, int threads,
       SubMipFactory sub_mips);
  /// Adds the other threads' counters to the lead's.
  ~Team();

  /// Meanwhile the other threads look for points, with the other kind of bound or other seeds.
  void solve_root(Bounding bounding);
  /// Runs one round, within the lead's work limit and a limit on `nodes()`.
  void run(const Search::Slice& limits);

  Search& lead() { return lead_; }
  const Search& lead() const { return lead_; }

  // As those of `Search`, for all together.
  bool finished() const { return unbounded() || open_nodes() == 0; }
  bool unbounded() const;
  double bound();
  double pruned_bound() const;
  std::int64_t nodes() const;
  std::int64_t open_nodes() const;
  Frontier frontier() const;

 private:
  struct Member {
    Member(const Environment& shared, Incumbent& incumbent, int index)
        : worker(shared, incumbent, index), environment(worker.environment(shared.stop)) {}

    Worker worker;
    Environment environment;
    std::optional<Search> search;
  };

  void scout(Worker& worker, Bounding bounding, const std::atomic<std::int64_t>& work_limit);
  void recruit();
  std::int64_t round_work() const;
  void exchange();
  void balance();

  const Problem& problem_;
  const Environment& environment_;
  Incumbent& incumbent_;
  int threads_;
  SubMipFactory sub_mips_;
  std::int64_t start_work_;
  std::int64_t root_work_ = 0;
  Search lead_;
  std::vector<std::unique_ptr<Member>> members_;
  std::vector<Search*> searches_;  ///< The lead's, then the members'.
  Pseudocosts common_pseudocosts_;
  std::vector<std::vector<Cut>> new_cuts_;  ///< By search, of the last round.
  ThreadPool pool_;
};

}  // namespace loxia
