#pragma once

#include "context/environment.hpp"
#include "tree/relaxation/bounding_policy.hpp"
#include "tree/relaxation/outer_relaxation.hpp"

namespace loxia {

/// Starts with the outer approximation, solves a sample of the nodes conically as well, and changes
/// to the conic relaxation for good when its `SwitchPolicy` says so.
class AdaptiveRelaxation final : public Relaxation {
 public:
  AdaptiveRelaxation(OuterRelaxation& outer, Relaxation& exact, const Environment& environment);

  bool is_exact() const override { return current_->is_exact(); }
  void solve(const Domain& domain, double cutoff, Effort effort, Evaluation& result) override;
  void next_node() override;

  void begin_probes(const Domain& domain) override { current_->begin_probes(domain); }
  void probe(const Domain& domain, double cutoff, Evaluation& result) override {
    current_->probe(domain, cutoff, result);
  }
  bool project(const Domain& domain, std::span<const double> target, double cost_weight,
               std::vector<double>& x) override {
    return current_->project(domain, target, cost_weight, x);
  }
  void refine(const BoxResult& certificate) override { current_->refine(certificate); }
  std::unique_ptr<WarmStart> warm_start() override { return current_->warm_start(); }
  void resume(const WarmStart& start) override { current_->resume(start); }

 private:
  void sample(const Domain& domain, double cutoff, Evaluation& result);

  const OuterRelaxation& outer_;
  Relaxation& exact_;
  Relaxation* current_;
  const Environment& environment_;
  Evaluation conic_;
  SwitchPolicy policy_;
};

}  // namespace loxia
