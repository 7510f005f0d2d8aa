#include "tree/heuristics/heuristic.hpp"
#include "tree/structure/partition_search.hpp"

namespace loxia {
namespace {

// Runs a `PartitionSearch` from the solution of a node.
class Partitioning final : public Heuristic {
 public:
  HeuristicShare share() const override { return {0.02, 0}; }

  bool run(HeuristicContext& context) override {
    if (!std::exchange(has_looked_, true)) {
      if (std::optional<PartitionModel> model = PartitionModel::find(context.problem))
        search_.emplace(context.problem, std::move(*model));
    }
    if (!search_) return false;
    const std::span<const double> point = search_->run(context.x, context.random, context.budget);
    if (!point.empty()) context.finish(point, name_of(Technique::Partitioning));
    return true;
  }

 private:
  bool has_looked_ = false;
  std::optional<PartitionSearch> search_;
};

}  // namespace

std::unique_ptr<Heuristic> make_partitioning() { return std::make_unique<Partitioning>(); }

}  // namespace loxia
