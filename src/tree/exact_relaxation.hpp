#pragma once

#include "method/subproblems.hpp"
#include "tree/relaxation.hpp"

namespace loxia {

/// Bounds a node by its conic relaxation.
class ExactRelaxation final : public Relaxation {
 public:
  explicit ExactRelaxation(Subproblems& subproblems) : subproblems_(subproblems) {}

  bool is_exact() const override { return true; }
  void solve(const Domain& domain, double cutoff, Effort effort, Evaluation& result) override;
  void probe(const Domain& domain, double cutoff, Evaluation& result) override;

 private:
  Subproblems& subproblems_;
};

/// Reads the answer of a conic solve over the domain's box.
void evaluate_conic(const RelaxationResult& conic, const Domain& domain, double cutoff,
                    Evaluation& result);

}  // namespace loxia
