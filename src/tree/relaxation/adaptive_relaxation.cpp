#include "tree/relaxation/adaptive_relaxation.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace loxia {

AdaptiveRelaxation::AdaptiveRelaxation(OuterRelaxation& outer, Relaxation& exact,
                                       const Environment& environment)
    : outer_(outer), exact_(exact), current_(&outer), environment_(environment) {}

void AdaptiveRelaxation::sample(const Domain& domain, double cutoff, Evaluation& result) {
  const std::int64_t work = environment_.work;
  exact_.solve(domain, cutoff, Effort::Node, conic_);
  policy_.observe_sample(result.bound, conic_.bound, static_cast<double>(environment_.work - work));
  result.bound = std::max(result.bound, conic_.bound);
}

void AdaptiveRelaxation::solve(const Domain& domain, double cutoff, Effort effort,
                               Evaluation& result) {
  // Rounds of MILP cuts crowd into the first nodes, but take a small share of a whole search.
  const auto plain_work = [&] { return environment_.work - outer_.node_cut_work(); };
  const std::int64_t work = plain_work();
  current_->solve(domain, cutoff, effort, result);
  if (is_exact() || effort == Effort::Dive) return;
  policy_.set_cutoff(cutoff);
  if (result.outcome == Outcome::Solved) policy_.observe_objective(result.objective);
  if (effort != Effort::Node || !policy_.knows_root()) return;
  policy_.observe_node(static_cast<double>(plain_work() - work));
  if (policy_.wants_sample()) sample(domain, cutoff, result);
  policy_.end_node();
}

void AdaptiveRelaxation::next_node() {
  if (!is_exact() && policy_.should_switch()) {
    current_ = &exact_;
    environment_.reporter.row(fmt::format(
        "conic bounds: samples put their work at {:.2g} of the LPs'", policy_.cost_ratio()));
  }
  current_->next_node();
}

}  // namespace loxia
