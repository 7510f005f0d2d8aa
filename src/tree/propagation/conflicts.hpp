#pragma once

#include <cstdint>
#include <vector>

#include "support/technique_context.hpp"
#include "tree/propagation/dual_proof.hpp"

namespace loxia {

/// Conflict constraints: the dual proofs that pruned earlier nodes, kept as linear rows on the
/// integers. Another node that one of them rules out costs a sum instead of a relaxation.
class Conflicts {
 public:
  explicit Conflicts(const TechniqueContext& solve);

  void add(const DualProof& proof);
  /// Tightens the domain by every constraint, for points of objective at most `limit`.
  void propagate(Domain& domain, double limit);

 private:
  struct Conflict {
    DualProof proof;
    std::int64_t last_used = 0;
  };

  std::int64_t& work_;
  bool enabled_;
  Statistic& counter_;
  std::vector<Conflict> conflicts_;
  std::int64_t nonzeros_ = 0;
  std::int64_t own_work_ = 0;
  std::int64_t clock_ = 0;
};

}  // namespace loxia
