#include <algorithm>
#include <cmath>
#include <limits>
#include <memory>
#include <utility>

#include "backends/highs_mip_run.hpp"
#include "backends/mip_solvers.hpp"
#include "backends/row_batch.hpp"

namespace loxia {
namespace {

// On integers with a wider range than this, HiGHS can dive without end.
constexpr double kWideIntegerRange = 1000;

// HiGHS drops coefficients up to this. Its MIP search also takes the value for its round-off, and
// gives false bounds with a smaller one.
constexpr double kHighsMipEpsilon = 1e-9;
constexpr double kLargestRowLift = 1e4;

// Scales up the rows that would lose a coefficient. One that needs too much is left out, which only
// relaxes the model.
std::vector<Row> without_small_coefficients(std::span<const Row> rows) {
  std::vector<Row> kept;
  for (Row row : rows) {
    double lift = 1;
    for (const Term& term : row.terms) {
      if (term.coefficient != 0)
        lift = std::max(lift, 2 * kHighsMipEpsilon / std::abs(term.coefficient));
    }
    if (lift > kLargestRowLift) continue;
    for (Term& term : row.terms) term.coefficient *= lift;
    row.lower *= lift;
    row.upper *= lift;
    kept.push_back(std::move(row));
  }
  return kept;
}

MipStatus from_highs_status(HighsInt status) {
  if (status == kHighsModelStatusOptimal) return MipStatus::Optimal;
  if (status == kHighsModelStatusInfeasible) return MipStatus::Infeasible;
  if (status == kHighsModelStatusUnbounded || status == kHighsModelStatusUnboundedOrInfeasible) {
    return MipStatus::Unbounded;
  }
  const bool limit = status == kHighsModelStatusTimeLimit || status == kHighsModelStatusInterrupt ||
                     status == kHighsModelStatusSolutionLimit;
  return limit ? MipStatus::Limit : MipStatus::Failed;
}

class HighsMip final : public MipSolver {
 public:
  std::string name() const override { return "HiGHS"; }
  MipCapabilities capabilities() const override { return {.starts = true}; }

  void load(const Model& model) override {
    highs_ = std::make_shared<HighsHandle>();
    highs_->set_double("small_matrix_value", kHighsMipEpsilon);
    // They cost more than the whole search on a small model, and later rounds have a start.
    highs_->set_bool("mip_heuristic_run_feasibility_jump", false);
    highs_->set_bool("mip_heuristic_run_root_reduced_cost", false);
    was_cut_short_ = false;
    has_wide_integers_ = std::ranges::any_of(model.variables(), [](const Variable& variable) {
      return variable.integer && variable.upper - variable.lower > kWideIntegerRange;
    });
    std::vector<double> costs;
    std::vector<double> lower;
    std::vector<double> upper;
    std::vector<HighsInt> kinds;
    for (const Variable& variable : model.variables()) {
      costs.push_back(variable.cost);
      lower.push_back(variable.lower);
      upper.push_back(variable.upper);
      kinds.push_back(variable.integer ? kHighsVarTypeInteger : kHighsVarTypeContinuous);
    }
    highs_->add_columns(costs, lower, upper);
    HighsHandle::require(
        Highs_changeColsIntegralityByRange(highs_->get(), 0, column_count() - 1, kinds.data()),
        "the integers");
    Highs_changeObjectiveOffset(highs_->get(), model.objective_constant());
    add(model.rows(), {});
  }

  void add(std::span<const Row> rows, std::span<const ConeConstraint> /*cones*/) override {
    const RowBatch batch(without_small_coefficients(rows));
    if (highs_) highs_->add_rows(batch.matrix, batch.lower, batch.upper);
  }

  MipSolution solve(const MipSettings& settings, const MipCallbacks& callbacks) override {
    if (!highs_) return {.status = MipStatus::Failed};
    configure(settings);
    // The handle comes back only from a run that ended.
    std::shared_ptr<HighsHandle> highs = std::move(highs_);
    HighsMipRun run = run_highs_mip(highs, callbacks, has_wide_integers_);
    if (run.status) highs_ = std::move(highs);
    if (run.lost_in_dive) return {.status = MipStatus::Failed, .nodes = run.nodes};
    if (!run.status) return {MipStatus::Limit, run.bound, std::move(run.points), run.nodes};

    MipSolution solution{from_highs_status(*run.status)};
    was_cut_short_ = solution.status == MipStatus::Limit;
    if (Highs_getDoubleInfoValue(highs_->get(), "mip_dual_bound", &solution.bound) !=
            kHighsStatusOk ||
        Highs_getInt64InfoValue(highs_->get(), "mip_node_count", &solution.nodes) !=
            kHighsStatusOk ||
        solution.nodes < 0) {
      solution = {solution.status};  // The search did not start.
    }
    if (std::vector<double> x = best_point(); !x.empty()) solution.points.push_back(std::move(x));
    for (std::vector<double>& x : run.points) {
      if (solution.points.empty() || x != solution.points[0]) {
        solution.points.push_back(std::move(x));
      }
    }
    return solution;
  }

 private:
  int column_count() const { return Highs_getNumCol(highs_->get()); }

  void configure(const MipSettings& settings) {
    // HiGHS has one tolerance for rows and integers.
    highs_->set_double("mip_feasibility_tolerance", settings.feasibility_tolerance);
    highs_->set_double("primal_feasibility_tolerance", settings.feasibility_tolerance);
    highs_->set_double("mip_rel_gap", settings.rel_gap);
    highs_->set_double("mip_abs_gap", settings.abs_gap);
    highs_->set_double("time_limit", settings.time_limit);
    highs_->set_int("mip_max_nodes", static_cast<int>(std::min<std::int64_t>(
                                         settings.node_limit, std::numeric_limits<int>::max())));
    highs_->set_int("random_seed", settings.seed);
    // These take most of the time on an easy model, so they wait until a solve has been cut short.
    for (const char* sub_mip : {"mip_heuristic_run_rins", "mip_heuristic_run_rens"}) {
      highs_->set_bool(sub_mip, was_cut_short_);
    }
    Highs_clearSolver(highs_->get());
    Highs_zeroAllClocks(highs_->get());
    if (settings.start.empty()) return;
    Highs_setSolution(highs_->get(), settings.start.data(), nullptr, nullptr, nullptr);
  }

  std::vector<double> best_point() const {
    HighsInt status = kHighsSolutionStatusNone;
    Highs_getIntInfoValue(highs_->get(), "primal_solution_status", &status);
    if (status == kHighsSolutionStatusNone) return {};
    std::vector<double> x(column_count());
    Highs_getSolution(highs_->get(), x.data(), nullptr, nullptr, nullptr);
    return x;
  }

  std::shared_ptr<HighsHandle> highs_;  // Null once a run has been left behind.
  bool has_wide_integers_ = false;
  bool was_cut_short_ = false;
};

}  // namespace

std::shared_ptr<MipSolver> make_highs_mip() { return std::make_shared<HighsMip>(); }

}  // namespace loxia
