#pragma once

#include <memory>
#include <vector>

#include "method/subproblems.hpp"
#include "tree/indicators.hpp"
#include "tree/relaxation.hpp"
#include "tree/working_set.hpp"

namespace loxia {

/// Bounds a node by its conic relaxation. Where that pays it sifts: it solves over a working set of
/// the integers, prices the others by their reduced costs, and solves again if some should enter.
/// Children and probes start from their parent's optimum.
class ExactRelaxation final : public Relaxation {
 public:
  ExactRelaxation(const Problem& problem, const Environment& environment, Subproblems& subproblems);

  bool is_exact() const override { return true; }
  void solve(const Domain& domain, double cutoff, Effort effort, Evaluation& result) override;
  void probe(const Domain& domain, double cutoff, Evaluation& result) override;
  std::unique_ptr<WarmStart> warm_start() override;
  void resume(const WarmStart& start) override;

  /// Learns from the solve of the root, which has the whole domain for its box.
  void start_from(const RelaxationResult& root, const Domain& domain);

 private:
  /// The work of the nodes solved in one way, sifted or whole.
  struct Record {
    double total = 0;
    double recent_mean = 0;

    void add(double work);
  };

  bool prefers_sifting(bool may_explore) const;
  const RelaxationResult& solve_box(const Domain& domain, std::span<const double> upper,
                                    const RelaxationLimits& limits);
  /// False if the whole domain must be solved after all.
  bool sift(const Domain& domain, RelaxationLimits limits, bool is_probe, Evaluation& result);
  void solve_whole(const Domain& domain, const RelaxationLimits& limits, Evaluation& result);

  const Environment& environment_;
  Subproblems& subproblems_;
  bool may_sift_;
  Statistic& sifting_counter_;
  Indicators indicators_;
  WorkingSet working_set_;
  std::vector<double> upper_;
  std::vector<float> start_;  ///< The optimum of the last node, or of the next one's parent.
  std::span<const float> last_optimum_;  ///< Of the last solve, if it found one.
  Record sifted_;
  Record whole_;
};

/// Reads the answer of a conic solve over the domain's box.
void evaluate_conic(const RelaxationResult& conic, const Domain& domain, double cutoff,
                    Evaluation& result);

}  // namespace loxia
