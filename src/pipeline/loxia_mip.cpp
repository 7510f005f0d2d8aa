#include "pipeline/loxia_mip.hpp"

#include "loxia/solve.hpp"

namespace loxia {
namespace {

constexpr int kNestedPoolSize = 10;

MipStatus to_mip_status(const Result& result) {
  if (result.status == Status::Optimal) return MipStatus::Optimal;
  if (result.status == Status::Infeasible) return MipStatus::Infeasible;
  if (result.status == Status::Unbounded) return MipStatus::Unbounded;
  // Loxia's bound holds even if it could not close the gap.
  const bool failed = result.status == Status::NumericalError && !result.gap;
  return failed ? MipStatus::Failed : MipStatus::Limit;
}

class LoxiaMip final : public MipSolver {
 public:
  std::string name() const override { return "Loxia"; }
  MipCapabilities capabilities() const override { return {true, true, true}; }

  void load(const Model& model) override { model_ = model; }

  void add(std::span<const Row> rows, std::span<const ConeConstraint> cones) override {
    for (const Row& row : rows) model_.add_row(row);
    for (const ConeConstraint& cone : cones) model_.add_cone(cone);
  }

  MipSolution solve(const MipSettings& settings, const MipCallbacks& callbacks) override {
    const Options options{.time_limit = settings.time_limit,
                          .node_limit = settings.node_limit,
                          .rel_gap = settings.rel_gap,
                          .abs_gap = settings.abs_gap,
                          .seed = settings.seed,
                          .pool_size = kNestedPoolSize,
                          .lp_tolerance = settings.feasibility_tolerance};
    Progress latest;
    Hooks hooks{
        .stop = [&] { return callbacks.stop(latest.bound.value_or(-kInfinity), latest.nodes); },
        .progress = [&](const Progress& progress) { latest = progress; },
        .lazy_rows = callbacks.lazy_rows};
    if (!settings.start.empty()) hooks.starts = {settings.start};

    Result result = loxia::solve(model_, options, hooks);
    MipSolution solution{
        to_mip_status(result), result.bound.value_or(-kInfinity), {}, result.nodes};
    for (Solution& point : result.pool) solution.points.push_back(std::move(point.x));
    return solution;
  }

 private:
  Model model_;
};

}  // namespace

std::shared_ptr<MipSolver> make_loxia_mip() { return std::make_shared<LoxiaMip>(); }

}  // namespace loxia
