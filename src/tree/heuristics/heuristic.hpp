#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string_view>

#include "context/subproblems.hpp"
#include "support/random.hpp"
#include "support/work_budget.hpp"
#include "tree/branching/pseudocosts.hpp"
#include "tree/branching/triggers.hpp"
#include "tree/propagation/cutoff.hpp"
#include "tree/propagation/propagation.hpp"
#include "tree/relaxation/relaxation.hpp"

namespace loxia {

/// Searches the problem within other bounds for a better point, for a limited amount of work.
/// Returns whether the search came to its end.
using SubMipSolver =
    std::function<bool(std::span<const double> lower, std::span<const double> upper,
                       std::int64_t work, std::string_view source)>;

/// What a heuristic may use at a node. It may leave the domain tightened and the relaxation
/// anywhere; the caller restores both.
struct HeuristicContext {
  const Problem& problem;
  const Incumbent& incumbent;
  const Cutoff& cutoff;
  const Pseudocosts& pseudocosts;
  Propagation& propagation;
  /// For a heuristic that solves a relaxation and then rounds its solution.
  Triggers& triggers;
  Relaxation& relaxation;
  /// The conic relaxation, which may be the same.
  Relaxation& exact;
  Subproblems& subproblems;
  /// Empty within a sub-MIP.
  const SubMipSolver& sub_mip;
  /// The bounds that hold in the whole tree.
  std::span<const double> global_lower;
  std::span<const double> global_upper;
  /// The solution of the node's relaxation. Empty before the first one; see `needs_solution`.
  std::span<const double> x;
  Random& random;
  /// The user's conic solver, for a heuristic that makes a `BoxSolver` of its own; may be null.
  const std::shared_ptr<ConicSolver>& conic_solver;
  WorkBudget budget;

  /// Finishes a candidate with a solve at its integers, and learns from the certificate.
  void finish(std::span<const double> candidate, std::string_view source);
  /// Finishes a domain with every integer fixed, unless the relaxation rules it out more cheaply.
  void finish_domain(std::string_view source);
};

/// How much of a search a heuristic gets.
struct HeuristicShare {
  /// Of the search's work. The schedule raises it with successes, and lowers it with failures.
  double work = 0;
  /// Given an incumbent, it waits for the search to do this many times the root's work: most small
  /// trees end before they would repay it.
  double delay = 0;
  /// The delay does not hold at the first LP of a large problem.
  bool precedes_cuts = false;
};

class Heuristic {
 public:
  virtual ~Heuristic() = default;

  /// Asked again after each call.
  virtual HeuristicShare share() const = 0;
  /// Whether it runs only where there is a solution of the relaxation.
  virtual bool needs_solution() const { return true; }
  /// False if it did not apply at this node.
  virtual bool run(HeuristicContext& context) = 0;
};

#define LOXIA_HEURISTIC(id, name, make, summary) std::unique_ptr<Heuristic> make();
#include "support/registry.inc"

}  // namespace loxia
