#include <algorithm>
#include <deque>
#include <exception>
#include <limits>
#include <optional>
#include <utility>

#include "backends/highs_handle.hpp"
#include "backends/mip_solvers.hpp"
#include "backends/row_batch.hpp"

namespace loxia {
namespace {

constexpr std::size_t kMostHighsPoints = 20;

// On integers with a wide range HiGHS can dive without end, and then takes far longer to unwind the
// dive than any limit allows. Its node count stands still meanwhile. Such a run is given up.
constexpr double kWideIntegerRange = 1000;
constexpr int kMostPollsInOneDive = 3000;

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

// Receives the callbacks of one run.
struct HighsListener {
  const MipCallbacks& callbacks;
  bool watches_dives = false;
  std::deque<std::vector<double>> points;  // The latest, and so the best, comes first.
  std::exception_ptr exception;
  std::int64_t nodes = 0;
  int polls_in_dive = 0;

  bool is_lost_in_dive() const { return watches_dives && polls_in_dive > kMostPollsInOneDive; }

  static void receive(int type, const char* /*message*/, const HighsCallbackDataOut* out,
                      HighsCallbackDataIn* in, void* data) {
    auto& self = *static_cast<HighsListener*>(data);
    bool stop = true;
    try {
      if (type == kHighsCallbackMipImprovingSolution) {
        self.points.emplace_front(out->mip_solution, out->mip_solution + out->mip_solution_size);
        if (self.points.size() > kMostHighsPoints) self.points.pop_back();
        return;
      }
      if (!self.is_lost_in_dive()) {
        const bool moved = std::exchange(self.nodes, out->mip_node_count) != out->mip_node_count;
        self.polls_in_dive = moved ? 0 : self.polls_in_dive + 1;
      }
      stop = self.exception || self.is_lost_in_dive() ||
             self.callbacks.stop(out->mip_dual_bound, out->mip_node_count);
    } catch (...) {
      self.exception = std::current_exception();
    }
    if (type == kHighsCallbackMipInterrupt) in->user_interrupt = static_cast<int>(stop);
  }
};

class HighsMip final : public MipSolver {
 public:
  std::string name() const override { return "HiGHS"; }
  MipCapabilities capabilities() const override { return {.starts = true}; }

  void load(const Model& model) override {
    highs_.emplace();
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
    const RowBatch batch(rows);
    highs_->add_rows(batch.matrix, batch.lower, batch.upper);
  }

  MipSolution solve(const MipSettings& settings, const MipCallbacks& callbacks) override {
    configure(settings);
    HighsListener listener{callbacks, has_wide_integers_};
    Highs_setCallback(highs_->get(), &HighsListener::receive, &listener);
    Highs_startCallback(highs_->get(), kHighsCallbackMipImprovingSolution);
    Highs_startCallback(highs_->get(), kHighsCallbackMipInterrupt);
    const HighsInt status = highs_->run();
    if (listener.exception) std::rethrow_exception(listener.exception);
    if (listener.is_lost_in_dive()) return {.status = MipStatus::Failed, .nodes = listener.nodes};

    MipSolution solution{from_highs_status(status)};
    was_cut_short_ = solution.status == MipStatus::Limit;
    if (Highs_getDoubleInfoValue(highs_->get(), "mip_dual_bound", &solution.bound) !=
            kHighsStatusOk ||
        Highs_getInt64InfoValue(highs_->get(), "mip_node_count", &solution.nodes) !=
            kHighsStatusOk ||
        solution.nodes < 0) {
      solution = {solution.status};  // The search did not start.
    }
    if (std::vector<double> x = best_point(); !x.empty()) solution.points.push_back(std::move(x));
    for (std::vector<double>& x : listener.points) {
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

  std::optional<HighsHandle> highs_;
  bool has_wide_integers_ = false;
  bool was_cut_short_ = false;
};

}  // namespace

std::shared_ptr<MipSolver> make_highs_mip() { return std::make_shared<HighsMip>(); }

}  // namespace loxia
