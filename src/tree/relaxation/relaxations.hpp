#pragma once

#include <memory>
#include <optional>

#include "tree/relaxation/adaptive_relaxation.hpp"
#include "tree/relaxation/conic_relaxation.hpp"
#include "tree/relaxation/outer_relaxation.hpp"

namespace loxia {

/// What bounds the nodes of a search.
struct Bounding {
  bool is_conic = false;
  /// Whether samples may change that.
  bool adapts = false;
};

/// The relaxations of one search, and which of them bounds its nodes. That is the conic one at
/// first. The outer approximation is built only when it is needed.
class Relaxations {
 public:
  /// `quick` is as for `OuterRelaxation`.
  Relaxations(const Problem& problem, const Environment& environment, Incumbent& incumbent,
              Subproblems& subproblems, bool quick);

  /// Solves the conic relaxation over the root's domain. Its certificate gives the first cuts.
  const BoxResult& solve_root(const Domain& domain, double cutoff);
  const BoxResult& root() const { return root_; }

  /// `global` is the domain of the whole tree, or null if the search is at another node.
  void use(Bounding bounding, const Domain* global);
  /// The same at the root. If bounds may adapt, and the first LP is slow beside the conic
  /// relaxation, they are conic.
  void use_at_root(Bounding bounding, const Domain& domain);
  OuterRelaxation& outer(const Domain* global);
  void set_global_bounds(const Domain& domain);

  Relaxation& current() { return *current_; }
  Relaxation& conic() { return conic_; }
  bool bounds_conically() const { return current_->is_exact(); }
  /// The outer approximation if it bounds the nodes, else null.
  OuterRelaxation* outer_in_use() const { return bounds_conically() ? nullptr : outer_.get(); }
  std::span<const CutRef> cuts_in_lp() const;

 private:
  const Problem& problem_;
  const Environment& environment_;
  Incumbent& incumbent_;
  Subproblems& subproblems_;
  bool quick_;
  ConicRelaxation conic_;
  std::unique_ptr<OuterRelaxation> outer_;
  std::unique_ptr<AdaptiveRelaxation> adaptive_;
  Relaxation* current_ = &conic_;
  BoxResult root_;
};

}  // namespace loxia
