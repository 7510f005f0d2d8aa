#pragma once

#include <cstdint>
#include <vector>

#include "conic/barriers/product_barrier.hpp"
#include "conic/kkt/constraint_matrix.hpp"
#include "conic/kkt/kkt_solver.hpp"
#include "conic/program/program.hpp"
#include "support/stop.hpp"

namespace loxia::conic {

/// A point of the homogeneous self-dual embedding.
struct Iterate {
  std::vector<double> x;
  std::vector<double> s;
  std::vector<double> z;
  double tau = 1;
  double kappa = 1;

  ConePair pair() const { return {s.data(), z.data()}; }
};

struct Residuals {
  std::vector<double> dual;    ///< A'z + c tau
  std::vector<double> primal;  ///< A x + s - b tau
  double mu = 0;               ///< (s'z + tau kappa) / (degree + 1)
};

/// Mehrotra's predictor-corrector method on the homogeneous self-dual embedding. It only takes
/// steps: when to stop is the caller's decision.
class InteriorPoint {
 public:
  /// `program` must stay as it is until the next call.
  void start(const ConicProgram& program, StructureMemory& structure, KktPath path);
  /// Until the next `start`; see `KktMatrix::strengthen`.
  void strengthen_regularization() { kkt_.strengthen_regularization(); }
  /// Starts over from the central point.
  void move_to_center();
  /// After `start`: moves most of the way from the central point to a pair in the cones. False,
  /// and no move, if the pair is so large that the central point is the better start.
  bool move_towards(const Iterate& guess);
  /// After `start`: goes on from an interior pair of a program that had fewer inequalities.
  void move_to(const Iterate& pair);
  /// Scales and factors at the iterate. False if stopped, or if round-off left the interior.
  bool linearize(const Stop& stop);
  /// After `linearize`: takes one step and returns its length, or zero if there is none to take
  /// or if stopped.
  double step(const Stop& stop);
  /// Which residual to remove. That of a ray leaves out the cost, or the right side.
  struct Removal {
    bool primal = false;
    bool is_ray = false;
  };
  /// After `linearize`: removes most of a residual from `point`, by the smallest change in the
  /// local norm. The point is the iterate, or what earlier calls made of it. False, and no change,
  /// if only round-off is left or if the change would leave the cone.
  bool remove_residual(Removal removal, Iterate& point);

  bool is_symmetric() const { return barrier_.is_symmetric(); }
  const Iterate& iterate() const { return point_; }
  const Residuals& residuals() const { return residuals_; }
  std::int64_t work() const { return work_ + kkt_.work(); }

 private:
  /// A direction of the embedding.
  struct Step {
    Direction direction;
    double tau = 0;
    double kappa = 0;
  };

  bool tau_is_vanishing() const { return point_.kappa > point_.tau; }
  void blend(const Iterate& pair, double central_share, double least_product);
  void update_residuals();
  void set_up_embedding();
  KktSolver::RightSide right_side(double reduction) const;
  double take_step();
  void predict();
  void correct(const Step& guess, double centering, double weight, Step& step);
  void complete(double reduction, double p_s, double p_kappa, Step& step, bool refine);
  double step_length(const Step& step, double limit);
  double usable_length(const Step& step);
  KktSolver::Accuracy accuracy() const;
  double measure_residual(Removal removal, const Iterate& point);

  const ConicProgram* program_ = nullptr;
  ConstraintMatrix matrix_;
  ProductBarrier barrier_;
  KktSolver kkt_;

  Iterate point_;
  Residuals residuals_;
  Embedding embedding_;
  Step affine_;
  Step combined_;
  std::vector<double> p_;
  std::vector<double> weighted_residual_;
  std::vector<double> removed_;
  std::vector<double> term_sizes_;
  bool factors_are_poor_ = false;
  std::int64_t barrier_work_ = 0;
  std::int64_t work_ = 0;
};

}  // namespace loxia::conic
