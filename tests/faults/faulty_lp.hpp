#pragma once

#include <cmath>
#include <utility>

#include "backends/lp_solver.hpp"
#include "support/random.hpp"

namespace loxia::test {

enum class LpFault {
  Fails,
  NotANumber,
  Inexact,
  FalseInfeasible,
  FalseCutoff,
  GarbageDuals,
  GarbageAnswer,
  GarbageTableau,
};
inline constexpr int kLpFaultCount = static_cast<int>(LpFault::GarbageTableau) + 1;

struct LpFaultPlan {
  LpFault fault = LpFault::Fails;
  double rate = 0;  ///< The share of answers that are damaged.
  Random random;
  int injected = 0;
};

/// An LP solver with some of its answers damaged.
class FaultyLp final : public LpSolver {
 public:
  FaultyLp(std::unique_ptr<LpSolver> inner, LpFaultPlan& plan)
      : inner_(std::move(inner)), plan_(plan) {}

  LpStatus solve(const LpLimits& limits, const Stop& stop) override {
    const LpStatus status = inner_->solve(limits, stop);
    objective_ = inner_->objective();
    x_.assign(inner_->primal().begin(), inner_->primal().end());
    duals_.assign(inner_->row_duals().begin(), inner_->row_duals().end());
    return strikes() ? damage(status, limits) : status;
  }

  bool tableau_weights(int basic_column, std::vector<Entry>& weights) override {
    if (!inner_->tableau_weights(basic_column, weights)) return false;
    if (plan_.fault == LpFault::GarbageTableau && strikes()) {
      for (Entry& weight : weights) weight.value = garbage();
    }
    return true;
  }

  double objective() const override { return objective_; }
  std::span<const double> primal() const override { return x_; }
  std::span<const double> row_duals() const override { return duals_; }

  void add_rows(const SparseRows& rows, std::span<const double> lower,
                std::span<const double> upper) override {
    inner_->add_rows(rows, lower, upper);
  }
  void remove_rows(std::span<const char> remove) override { inner_->remove_rows(remove); }
  void set_bounds(int j, double lower, double upper) override {
    inner_->set_bounds(j, lower, upper);
  }
  void set_costs(std::span<const double> costs) override { inner_->set_costs(costs); }
  int iterations() const override { return inner_->iterations(); }
  void get_basis(std::vector<BasisStatus>& basis) const override { inner_->get_basis(basis); }
  void set_basis(std::span<const BasisStatus> basis) override { inner_->set_basis(basis); }
  void save() override { inner_->save(); }
  void restore() override { inner_->restore(); }
  std::int64_t work() const override { return inner_->work(); }

 private:
  bool strikes() {
    const bool now = plan_.random.chance(plan_.rate);
    plan_.injected += now;
    return now;
  }

  double garbage() {
    Random& random = plan_.random;
    return random.chance(0.3) ? 0 : random.normal() * std::pow(10.0, random.integer(-3, 3) * 3);
  }

  template <class Change>
  void change_all(Change change) {
    objective_ = change(objective_);
    for (double& value : x_) value = change(value);
    for (double& value : duals_) value = change(value);
  }

  LpStatus damage(LpStatus status, const LpLimits& limits) {
    Random& random = plan_.random;
    switch (plan_.fault) {
      case LpFault::Fails:
        return LpStatus::Failed;
      case LpFault::NotANumber:
        change_all([&](double v) {
          return random.chance(0.8) ? v : random.chance(0.7) ? NAN : kInfinity;
        });
        break;
      case LpFault::Inexact:
        change_all([&, noise = std::pow(10.0, random.integer(-9, -1))](double value) {
          return value + noise * random.normal();
        });
        break;
      case LpFault::FalseInfeasible:
        return LpStatus::Infeasible;
      case LpFault::FalseCutoff:
        objective_ = (std::isfinite(limits.cutoff) ? limits.cutoff : objective_) + 1;
        return LpStatus::Cutoff;
      case LpFault::GarbageDuals:
        for (double& value : duals_) value = garbage();
        break;
      case LpFault::GarbageAnswer:
        change_all([&](double /*value*/) { return garbage(); });
        return static_cast<LpStatus>(random.integer(0, static_cast<int>(LpStatus::Failed)));
      case LpFault::GarbageTableau:
        break;
    }
    return status;
  }

  std::unique_ptr<LpSolver> inner_;
  LpFaultPlan& plan_;
  double objective_ = 0;
  std::vector<double> x_;
  std::vector<double> duals_;
};

}  // namespace loxia::test
