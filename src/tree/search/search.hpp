#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "tree/heuristics/schedule.hpp"
#include "tree/relaxation/relaxations.hpp"
#include "tree/search/node_solver.hpp"
#include "tree/search/open_nodes.hpp"
#include "tree/symmetry/orbital_branching.hpp"

namespace loxia {

/// The searches of its own that a search can start. Both are empty within one of those.
struct SubSearches {
  SubMipSolver improve;
  PointFinder find_point;
};

/// A branch-and-bound search over one problem. It runs in slices, between which its open nodes can
/// be read, taken and added.
class Search {
 public:
  /// A slice ends when `Environment::work` or `nodes()` reaches its limit.
  struct Slice {
    std::int64_t work = Options::kUnlimited;
    std::int64_t nodes = Options::kUnlimited;
    /// The work at which other threads begin to wait, and by which heuristics must end.
    std::int64_t deadline = Options::kUnlimited;
  };

  /// What the root taught one search, for others to start from.
  struct RootState {
    std::vector<BoundChange> global_bounds;
    DualProof root_proof;
    Pseudocosts pseudocosts;
    std::optional<OuterRelaxation::Snapshot> outer;  ///< None if bounds are conic.
  };

  /// What a search has learned that helps the others.
  struct Learned {
    std::vector<Pseudocosts::Observation> observations;
    std::vector<Cut> cuts;
  };

  /// Open nodes on their way to another thread. They share nothing with any search. Only
  /// one thread may read them, as that touches the reference counts of their paths.
  struct NodeBatch {
    std::size_t inherited_bytes = 0;
    std::vector<Node> nodes;
  };

  /// The root is the one open node at first.
  Search(const Problem& problem, const Environment& environment, Incumbent& incumbent,
         SubSearches sub_searches);

  // One of these two comes before any node.
  /// Solves the conic relaxation, whose certificate gives the first cuts, and then the root node.
  /// With `may_restart`, it may return before that node once it `has_shrunk`.
  void solve_root(Bounding bounding, bool may_restart = false);
  /// Starts from what another search learned at the root. This search then has no open nodes until
  /// it is given some.
  void follow(const RootState& root_state);

  void run(const Slice& slice);

  RootState root_state() const;
  bool bounds_conically() const { return relaxations_.bounds_conically(); }
  /// Takes over another search's kind of bound: its LP, or without one the conic relaxation.
  void bound_by(const std::optional<OuterRelaxation::Snapshot>& outer);
  const Incumbent& incumbent() const { return incumbent_; }
  /// What this search has learned since the last call. Recording starts with the first call, so a
  /// search on its own pays nothing.
  Learned take_learned();
  void learn(const Learned& learned);

  /// All open nodes, with the pseudocosts and the bound of the rest.
  Frontier frontier() const;
  /// Gives away every other one of the best open nodes, in place of what the batch held.
  void pack(int most, NodeBatch& batch);
  void take(const NodeBatch& batch);
  void replace_open_nodes(const Frontier& frontier);

  /// Nothing is left to do: no node is open, or the relaxation is unbounded.
  bool finished() const { return unbounded_ || open_nodes() == 0; }
  bool unbounded() const { return unbounded_; }
  /// A lower bound for the subtrees that this search is responsible for: no point in them is better
  /// than both this and the incumbent.
  double bound();
  /// The same, for the open nodes and for the parts that were pruned.
  double open_bound();
  double pruned_bound() const { return cutoff_.lowest_pruned(); }
  std::int64_t nodes() const { return nodes_; }
  std::int64_t open_nodes() const { return open_.size(); }

  /// Bounds that every point better than the incumbent satisfies.
  std::span<const double> global_lower() const { return global_lower_; }
  std::span<const double> global_upper() const { return global_upper_; }
  /// Whether those fix enough integers for a restart.
  bool has_shrunk() const;

 private:
  /// The current domain if the search stands at the root, where it holds for the whole tree; else
  /// null.
  const Domain* global_domain();
  std::vector<BoundChange> global_changes() const;
  bool admits(double bound) { return !infeasible_ && !cutoff_.prune(bound); }
  bool next_node(Node& node);
  void jump_to(const Node& node);
  void require_known_point(double bound, std::string_view culprit) const;
  void tighten_globally();
  void process(Node node);
  OrbitalBranching::Twins twins_of(int column, const Node& node);
  void branch(const Node& parent, const NodeResult& result);
  std::shared_ptr<const Inheritance> make_inheritance();
  void look_for_early_point();
  bool look_for_point_before_cuts();
  HeuristicContext heuristic_context(std::span<const double> x);
  void run_heuristics(std::span<const double> x, double bound);

  const Problem& problem_;
  const Environment& environment_;
  Incumbent& incumbent_;
  SubMipSolver sub_mip_;
  Cutoff cutoff_;
  Propagation propagation_;
  Triggers triggers_;
  Pseudocosts pseudocosts_;
  Subproblems subproblems_;
  Relaxations relaxations_;
  HeuristicSchedule heuristics_;
  NodeSolver node_solver_;
  std::optional<OrbitalBranching> symmetry_;
  Random random_;

  std::size_t inherited_bytes_ = 0;
  OpenNodes open_;
  std::int64_t nodes_ = 0;
  double unresolved_bound_ = kInfinity;
  bool unbounded_ = false;

  DualProof root_proof_;
  bool infeasible_ = false;
  double applied_cutoff_ = kInfinity;
  std::vector<double> global_lower_;
  std::vector<double> global_upper_;
};

}  // namespace loxia
