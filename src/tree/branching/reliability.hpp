#pragma once

#include <optional>
#include <vector>

#include "support/technique_context.hpp"
#include "tree/branching/branching.hpp"
#include "tree/branching/choices.hpp"
#include "tree/branching/pseudocosts.hpp"
#include "tree/propagation/cutoff.hpp"
#include "tree/propagation/propagation.hpp"
#include "tree/relaxation/relaxation.hpp"

namespace loxia {

/// The branching that made a node.
struct Descent {
  BoundChange change;
  double distance = 0;  ///< How far it moved the column.
  double parent_objective = 0;
};

/// Reliability branching: trusts a column's pseudocosts once they rest on enough observations, and
/// probes both children of the most promising others.
class ReliabilityBranching {
 public:
  ReliabilityBranching(const Problem& problem, const TechniqueContext& solve,
                       Pseudocosts& pseudocosts, Propagation& propagation, Cutoff& cutoff);

  /// `node` must have a fractional column. Returns nothing if a probe pruned a child instead; the
  /// domain is then tighter, and the node needs another solve.
  std::optional<Branching> select(Relaxation& relaxation, const Evaluation& node,
                                  const std::optional<Descent>& descent);

 private:
  struct Candidate {
    int column = 0;
    double score = 0;
  };

  void stay_with_choice(const Descent& descent, const Evaluation& node);
  double rate(int column, double down_gain, double up_gain) const;
  void rank_candidates(std::span<const double> x);
  int needed_observations(const Relaxation& relaxation) const;
  /// The objective's gain in one child; none if the child is pruned.
  std::optional<double> probe(Relaxation& relaxation, const Evaluation& node, int column, bool up);

  const Problem& problem_;
  TechniqueContext solve_;
  std::optional<Choices> choices_;
  Pseudocosts& pseudocosts_;
  Propagation& propagation_;
  Cutoff& cutoff_;
  Statistic& counter_;
  bool probes_;
  std::int64_t start_work_;
  std::int64_t probe_work_ = 0;
  std::int64_t probe_count_ = 0;
  std::vector<int> columns_;
  std::vector<Candidate> candidates_;
  Evaluation child_;
};

}  // namespace loxia
