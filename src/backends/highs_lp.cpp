#include <algorithm>
#include <cmath>

#include "backends/highs_handle.hpp"
#include "backends/lp_solver.hpp"

namespace loxia {
namespace {

// A model of HiGHS's running time, in nanoseconds.
constexpr std::int64_t kHighsCallWork = 60'000;
constexpr std::int64_t kHighsCallWorkPerVariable = 200;
constexpr std::int64_t kHighsCallWorkPerNonzero = 20;
constexpr std::int64_t kHighsPivotWork = 3'000;
constexpr std::int64_t kHighsPivotWorkPerVariable = 10;
constexpr std::int64_t kHighsPivotWorkPerNonzero = 2;

constexpr double kHighsLeastTolerance = 1e-10;

// BasisStatus and HiGHS number the statuses alike.
static_assert(static_cast<int>(BasisStatus::Lower) == kHighsBasisStatusLower &&
              static_cast<int>(BasisStatus::Basic) == kHighsBasisStatusBasic &&
              static_cast<int>(BasisStatus::Upper) == kHighsBasisStatusUpper &&
              static_cast<int>(BasisStatus::Free) == kHighsBasisStatusZero);

class HighsLp final : public LpSolver {
 public:
  HighsLp(std::span<const double> costs, std::span<const double> lower,
          std::span<const double> upper, const LpSettings& settings)
      : columns_(static_cast<int>(costs.size())),
        settings_(settings),
        costs_(costs.begin(), costs.end()),
        lower_(lower.begin(), lower.end()),
        upper_(upper.begin(), upper.end()),
        primal_(columns_) {
    configure();
    highs_.add_columns(costs, lower, upper);
  }

  void add_rows(const SparseRows& rows, std::span<const double> lower,
                std::span<const double> upper) override {
    if (rows.empty()) return;
    highs_.add_rows(rows, lower, upper);
    lower_.insert(lower_.end(), lower.begin(), lower.end());
    upper_.insert(upper_.end(), upper.begin(), upper.end());
  }

  void remove_rows(std::span<const char> remove) override {
    if (std::ranges::none_of(remove, [](char flag) { return flag != 0; })) return;
    std::vector<BasisStatus> basis;
    get_basis(basis);
    indices_.clear();
    int kept = columns_;
    bool all_basic = true;
    for (int row = 0; row < remove.size(); ++row) {
      const int variable = columns_ + row;
      indices_.push_back(remove[row] != 0);
      if (remove[row]) {
        all_basic = all_basic && basis[variable] == BasisStatus::Basic;
        continue;
      }
      lower_[kept] = lower_[variable];
      upper_[kept] = upper_[variable];
      basis[kept++] = basis[variable];
    }
    lower_.resize(kept);
    upper_.resize(kept);
    basis.resize(kept);
    HighsHandle::require(Highs_deleteRowsByMask(highs_.get(), indices_.data()), "to remove rows");
    if (!all_basic) set_basis(basis);
  }

  void set_bounds(int column, double lower, double upper) override {
    if (lower_[column] == lower && upper_[column] == upper) return;
    lower_[column] = lower;
    upper_[column] = upper;
    changed_.push_back(column);
  }

  void set_costs(std::span<const double> costs) override {
    std::ranges::copy(costs, costs_.begin());
    if (columns_ == 0) return;
    HighsHandle::require(Highs_changeColsCostByRange(highs_.get(), 0, columns_ - 1, costs.data()),
                         "new costs");
  }

  LpStatus solve(const LpLimits& limits, const Stop& stop) override {
    iterations_ = 0;
    objective_ = -kInfinity;
    duals_.assign(rows(), 0);
    if (stop.reached()) return LpStatus::Stopped;
    for (int k = 0; k < variables(); ++k) {
      if (lower_[k] > upper_[k]) return LpStatus::Infeasible;
    }
    flush_bounds();
    const std::int64_t nonzeros = Highs_getNumNz(highs_.get());
    if (nonzeros == 0) return solve_without_matrix();

    stop_ = &stop;
    highs_.set_double("objective_bound", limits.cutoff);
    highs_.set_int("simplex_iteration_limit", limits.iterations);
    const HighsInt status = highs_.run();
    iterations_ = std::max<int>(0, Highs_getSimplexIterationCount(highs_.get()));
    work_ += kHighsCallWork + kHighsCallWorkPerVariable * variables() +
             kHighsCallWorkPerNonzero * nonzeros +
             iterations_ * (kHighsPivotWork + kHighsPivotWorkPerVariable * variables() +
                            kHighsPivotWorkPerNonzero * nonzeros);
    const LpStatus answer = read_answer(status);
    stop_ = nullptr;
    return answer;
  }

  double objective() const override { return objective_; }
  std::span<const double> primal() const override { return primal_; }
  std::span<const double> row_duals() const override { return duals_; }
  int iterations() const override { return iterations_; }
  std::int64_t work() const override { return work_; }

  void get_basis(std::vector<BasisStatus>& basis) const override {
    // HiGHS leaves the arrays alone if it has no basis.
    indices_.assign(variables(), kHighsBasisStatusBasic);
    std::fill_n(indices_.begin(), columns_, kHighsBasisStatusLower);
    Highs_getBasis(highs_.get(), indices_.data(), indices_.data() + columns_);
    basis.resize(variables());
    for (int k = 0; k < variables(); ++k) {
      basis[k] = indices_[k] == kHighsBasisStatusNonbasic ? BasisStatus::Lower
                                                          : static_cast<BasisStatus>(indices_[k]);
    }
  }

  void set_basis(std::span<const BasisStatus> basis) override {
    flush_bounds();
    indices_.clear();
    for (const BasisStatus status : basis) indices_.push_back(static_cast<HighsInt>(status));
    if (Highs_setBasis(highs_.get(), indices_.data(), indices_.data() + columns_) ==
        kHighsStatusError) {
      Highs_clearSolver(highs_.get());
    }
  }

  void save() override { get_basis(saved_); }
  void restore() override { set_basis(saved_); }

  bool tableau_weights(int basic_column, std::vector<Entry>& weights) override {
    weights.clear();
    if (Highs_getNumNz(highs_.get()) == 0) return false;
    indices_.resize(rows());
    if (Highs_getBasicVariables(highs_.get(), indices_.data()) != kHighsStatusOk) return false;
    const auto position = std::ranges::find(indices_, basic_column) - indices_.begin();
    if (position == rows()) return false;
    std::vector<double> row(rows());
    if (Highs_getBasisInverseRow(highs_.get(), static_cast<HighsInt>(position), row.data(), nullptr,
                                 nullptr) != kHighsStatusOk) {
      return false;
    }
    for (const HighsInt variable : indices_) {
      if (variable < 0) row[-variable - 1] = 0;
    }
    for (int i = 0; i < rows(); ++i) {
      if (row[i] != 0) weights.push_back({i, row[i]});
    }
    return true;
  }

 private:
  int variables() const { return static_cast<int>(lower_.size()); }
  int rows() const { return variables() - columns_; }

  void configure() {
    highs_.set_string("solver", "simplex");
    highs_.set_string("presolve", "off");
    highs_.set_double("primal_feasibility_tolerance",
                      std::max(settings_.primal_tolerance, kHighsLeastTolerance));
    highs_.set_double("dual_feasibility_tolerance",
                      std::max(settings_.dual_tolerance, kHighsLeastTolerance));
    if (settings_.careful) {
      highs_.set_double("factor_pivot_threshold", 0.5);
    } else {
      highs_.set_int("simplex_scale_strategy", 0);
      highs_.set_int("simplex_dual_edge_weight_strategy", 1);  // Devex
    }
    Highs_setCallback(highs_.get(), &HighsLp::poll, this);
    Highs_startCallback(highs_.get(), kHighsCallbackSimplexInterrupt);
  }

  static void poll(int /*type*/, const char* /*message*/, const HighsCallbackDataOut* /*out*/,
                   HighsCallbackDataIn* in, void* self) {
    const Stop* stop = static_cast<HighsLp*>(self)->stop_;
    in->user_interrupt = stop != nullptr && stop->reached();
  }

  // Hands over all bound changes in one call, since each call has a cost of its own.
  void flush_bounds() {
    if (changed_.empty()) return;
    std::ranges::sort(changed_);
    changed_.erase(std::unique(changed_.begin(), changed_.end()), changed_.end());
    std::vector<double> lower;
    std::vector<double> upper;
    for (const HighsInt column : changed_) {
      lower.push_back(lower_[column]);
      upper.push_back(upper_[column]);
    }
    HighsHandle::require(
        Highs_changeColsBoundsBySet(highs_.get(), static_cast<HighsInt>(changed_.size()),
                                    changed_.data(), lower.data(), upper.data()),
        "new bounds");
    changed_.clear();
  }

  // HiGHS gives no rays for an LP whose matrix is zero.
  LpStatus solve_without_matrix() {
    work_ += kHighsPivotWorkPerVariable * variables();
    for (int row = 0; row < rows(); ++row) {
      const bool below = lower_[columns_ + row] > settings_.primal_tolerance;
      if (below || upper_[columns_ + row] < -settings_.primal_tolerance) {
        duals_[row] = below ? 1 : -1;
        return LpStatus::Infeasible;
      }
    }
    double objective = 0;
    for (int j = 0; j < columns_; ++j) {
      primal_[j] = costs_[j] > 0 ? lower_[j] : upper_[j];
      if (std::isinf(primal_[j])) {
        if (std::abs(costs_[j]) > settings_.dual_tolerance) {
          std::ranges::fill(primal_, 0);
          primal_[j] = costs_[j] > 0 ? -1 : 1;
          return LpStatus::Unbounded;
        }
        primal_[j] = std::clamp(0.0, lower_[j], upper_[j]);
      }
      objective += costs_[j] * primal_[j];
    }
    objective_ = objective;
    return LpStatus::Optimal;
  }

  LpStatus read_answer(HighsInt status) {
    HighsInt has_ray = 0;
    switch (status) {
      case kHighsModelStatusOptimal:
        return read_solution(LpStatus::Optimal);
      case kHighsModelStatusObjectiveBound:
        return read_solution(LpStatus::Cutoff);
      case kHighsModelStatusIterationLimit:
        return read_solution(LpStatus::IterationLimit);
      case kHighsModelStatusInfeasible:
        Highs_getDualRay(highs_.get(), &has_ray, duals_.data());
        return has_ray ? LpStatus::Infeasible : LpStatus::Failed;
      case kHighsModelStatusUnbounded:
      case kHighsModelStatusUnboundedOrInfeasible:
        Highs_getPrimalRay(highs_.get(), &has_ray, primal_.data());
        return has_ray ? LpStatus::Unbounded : LpStatus::Failed;
      case kHighsModelStatusInterrupt:
        return LpStatus::Stopped;
      default:
        return LpStatus::Failed;
    }
  }

  LpStatus read_solution(LpStatus status) {
    Highs_getSolution(highs_.get(), primal_.data(), nullptr, nullptr, duals_.data());
    objective_ = Highs_getObjectiveValue(highs_.get());
    return status;
  }

  HighsHandle highs_;
  int columns_;
  LpSettings settings_;
  const Stop* stop_ = nullptr;
  std::vector<double> costs_;
  std::vector<double> lower_;  // Columns, then rows.
  std::vector<double> upper_;
  std::vector<HighsInt> changed_;
  mutable std::vector<HighsInt> indices_;
  std::vector<BasisStatus> saved_;

  double objective_ = -kInfinity;
  std::vector<double> primal_;
  std::vector<double> duals_;
  int iterations_ = 0;
  std::int64_t work_ = 0;
};

}  // namespace

std::unique_ptr<LpSolver> make_highs_lp(std::span<const double> costs,
                                        std::span<const double> lower,
                                        std::span<const double> upper, const LpSettings& settings) {
  return std::make_unique<HighsLp>(costs, lower, upper, settings);
}

}  // namespace loxia
