#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "loxia/model.hpp"
#include "loxia/options.hpp"

namespace loxia {

struct MipCapabilities {
  bool cones = false;      ///< Second-order and rotated cones, which `outer_model` misocp needs.
  bool lazy_rows = false;  ///< `MipCallbacks::lazy_rows`, which the method mip-driven needs.
  bool starts = false;     ///< `MipSettings::start`.
};

/// The settings of one solve. A solver takes the nearest values that it allows.
struct MipSettings {
  double feasibility_tolerance = 1e-8;  ///< Absolute, on the rows as given.
  double integrality_tolerance = 1e-8;
  double rel_gap = 0;  ///< The search may end once it meets either gap.
  double abs_gap = 0;
  double time_limit = kInfinity;                  ///< Seconds that are left.
  std::int64_t node_limit = Options::kUnlimited;  ///< Nodes that are left.
  int seed = 0;
  std::vector<double> start;  ///< A point that is feasible to within about 1e-6, or empty.
};

/// What a solver calls during its search, on the thread that called `solve`. An exception from one
/// must end the search and leave `solve`.
struct MipCallbacks {
  /// Call it often, and after each call of `lazy_rows`, with the bound so far (minus infinity
  /// without one) and the nodes of this solve. True asks the solver to return at once.
  std::function<bool(double bound, std::int64_t nodes)> stop;
  /// If set, call it with each integer point before accepting it. Add the rows that it returns, and
  /// accept the point only if there are none. They hold for the whole tree, but may be forgotten:
  /// they are returned again when needed. Reductions that compare points must be off.
  std::function<std::vector<Row>(std::span<const double> x)> lazy_rows;
  /// If set, it may be called at any node. It returns a new feasible point, or nothing.
  std::function<std::vector<double>()> heuristic;
};

enum class MipStatus {
  Optimal,  ///< To within the gap.
  Infeasible,
  Unbounded,  ///< Or not known to be either unbounded or infeasible.
  Limit,      ///< Of time or nodes, or `stop` returned true.
  Failed,
};

struct MipSolution {
  MipStatus status = MipStatus::Failed;
  double bound = -kInfinity;  ///< No point is better, the solver's own included.
  /// The best integer point, then any others that the search met, better ones first.
  std::vector<std::vector<double>> points;
  std::int64_t nodes = 0;
};

/// A solver for the outer approximation of the methods iterative and mip-driven, to be set as
/// `Hooks::mip_solver`. Loxia checks every point itself. It has to trust the bound, unless a known
/// point refutes it. An exception ends the solve and reaches the caller.
class MipSolver {
 public:
  virtual ~MipSolver() = default;

  /// For messages.
  virtual std::string name() const = 0;
  virtual MipCapabilities capabilities() const = 0;

  /// Replaces the solver's model. This one minimizes a linear objective, with a constant. Every row
  /// has a term. Its cones, if any, are SecondOrder and RotatedSecondOrder.
  virtual void load(const Model& model) = 0;
  /// Adds to the model between solves. Rows that were lazy come here too.
  virtual void add(std::span<const Row> rows, std::span<const ConeConstraint> cones) = 0;
  virtual MipSolution solve(const MipSettings& settings, const MipCallbacks& callbacks) = 0;
};

}  // namespace loxia
