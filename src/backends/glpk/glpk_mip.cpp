#include "backends/glpk/glpk_search.hpp"
#include "backends/mip_solvers.hpp"

namespace loxia {
namespace {

// Nothing stays inside GLPK between solves, since an error there loses all of it.
class GlpkMip final : public MipSolver {
 public:
  std::string name() const override { return "GLPK"; }
  MipCapabilities capabilities() const override { return {.lazy_rows = true, .starts = true}; }

  void load(const Model& model) override { model_ = model; }

  void add(std::span<const Row> rows, std::span<const ConeConstraint> /*cones*/) override {
    for (const Row& row : rows) model_.add_row(row);
  }

  MipSolution solve(const MipSettings& settings, const MipCallbacks& callbacks) override {
    try {
      return GlpkSearch(model_, settings, callbacks).run();
    } catch (const GlpkFailure&) {
      return {MipStatus::Failed};
    }
  }

 private:
  Model model_;
};

}  // namespace

std::shared_ptr<MipSolver> make_glpk_mip() { return std::make_shared<GlpkMip>(); }

}  // namespace loxia
