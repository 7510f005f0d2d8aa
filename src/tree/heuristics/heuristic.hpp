#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string_view>

#include "method/subproblems.hpp"
#include "support/random.hpp"
#include "tree/branching/pseudocosts.hpp"
#include "tree/cutoff.hpp"
#include "tree/propagation/propagation.hpp"
#include "tree/relaxation.hpp"

namespace loxia {

/// Searches the problem within other bounds for a better point, for a limited amount of work.
using SubMipSolver =
    std::function<void(std::span<const double> lower, std::span<const double> upper,
                       std::int64_t work, std::string_view source)>;

/// What a heuristic may use at a node. It may leave the domain tightened and the relaxation
/// anywhere; the caller restores both.
struct HeuristicContext {
  const Problem& problem;
  const Environment& environment;
  const Incumbent& incumbent;
  const Cutoff& cutoff;
  const Pseudocosts& pseudocosts;
  Propagation& propagation;
  Relaxation& relaxation;
  /// The conic relaxation, which may be the same.
  Relaxation& exact;
  Subproblems& subproblems;
  /// Empty within a sub-MIP.
  const SubMipSolver& sub_mip;
  /// The bounds that hold in the whole tree.
  std::span<const double> global_lower;
  std::span<const double> global_upper;
  /// The solution of the node's relaxation.
  std::span<const double> x;
  Random& random;
  /// The heuristic should end when `environment.work` reaches this.
  std::int64_t work_limit = 0;

  bool must_stop() const { return environment.work >= work_limit || environment.stop.reached(); }
  /// Finishes a candidate with a conic solve at its integers, and learns from the certificate.
  void finish(std::span<const double> candidate, std::string_view source);
  /// Finishes a domain with every integer fixed, unless the relaxation rules it out more cheaply.
  void finish_domain(std::string_view source);
};

class Heuristic {
 public:
  virtual ~Heuristic() = default;

  /// False if it did not apply at this node.
  virtual bool run(HeuristicContext& context) = 0;
};

}  // namespace loxia
