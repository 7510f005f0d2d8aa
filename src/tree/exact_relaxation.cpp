#include "tree/exact_relaxation.hpp"

#include <algorithm>
#include <cmath>

namespace loxia {
namespace {

// A node needs its bound only to within a fraction of the gap; a probe or a dive needs a guide.
constexpr double kNodeTolerance = 1e-7;
constexpr double kGuideTolerance = 1e-4;

void read_proof(const RelaxationResult& conic, const Domain& domain, DualProof& proof) {
  proof.terms.clear();
  proof.is_ray = conic.status == RelaxationStatus::Infeasible;
  proof.constant = -kInfinity;
  if (conic.reduced_costs.empty() || !std::isfinite(conic.dual_value)) return;
  double constant = conic.dual_value;
  for (const int j : domain.integers()) {
    const double d = conic.reduced_costs[j];
    const double bound = (d > 0 ? domain.lower() : domain.upper())[j];
    // On a side without a bound, d is a residual that `dual_value` accounts for.
    if (d == 0 || std::isinf(bound)) continue;
    proof.terms.push_back({j, d});
    constant -= d * bound + tolerance::kCancellation * std::abs(d * bound);
  }
  if (std::isfinite(constant)) proof.constant = constant;
}

}  // namespace

void evaluate_conic(const RelaxationResult& conic, const Domain& domain, double cutoff,
                    Evaluation& result) {
  result.bound = conic.bound;
  result.objective = conic.status == RelaxationStatus::Optimal ? conic.objective : conic.bound;
  result.x = conic.x;
  read_proof(conic, domain, result.proof);
  if (conic.bound >= cutoff) {
    result.outcome = Outcome::Pruned;
  } else if (conic.status == RelaxationStatus::Unbounded) {
    result.outcome = Outcome::Unbounded;
  } else if (conic.status == RelaxationStatus::Stopped) {
    result.outcome = Outcome::Stopped;
  } else {
    // A stalled solve still has an iterate to branch on.
    const bool usable = !conic.x.empty() && std::isfinite(result.objective) &&
                        std::ranges::all_of(conic.x, [](double v) { return std::isfinite(v); });
    result.outcome = usable ? Outcome::Solved : Outcome::Failed;
  }
}

void ExactRelaxation::solve(const Domain& domain, double cutoff, Effort effort,
                            Evaluation& result) {
  RelaxationLimits limits{.cutoff = cutoff};
  if (effort == Effort::Node) limits.tolerance = kNodeTolerance;
  if (effort == Effort::Dive) limits.tolerance = kGuideTolerance;
  evaluate_conic(subproblems_.solve_box(domain.lower(), domain.upper(), limits), domain, cutoff,
                 result);
}

void ExactRelaxation::probe(const Domain& domain, double cutoff, Evaluation& result) {
  solve(domain, cutoff, Effort::Dive, result);
}

}  // namespace loxia
