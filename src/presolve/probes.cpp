#include "presolve/probes.hpp"

namespace loxia::reduction {
namespace {

constexpr std::int64_t kProbingWorkPerNonzero = 40;
constexpr std::int64_t kLeastProbingWork = 500'000;

}  // namespace

std::int64_t probing_allowance(const Workspace& workspace) {
  return kLeastProbingWork + kProbingWorkPerNonzero * workspace.nonzeros();
}

void for_each_literal(const Workspace& workspace, Propagator& implied, const Stop& stop,
                      const std::function<std::int64_t(Literal)>& visit) {
  std::int64_t limit = implied.work() + probing_allowance(workspace);
  for (const int j : workspace.columns()) {
    if (!workspace.column(j).is_binary() || implied.bounds(j).is_constant()) continue;
    if (!implied.feasible() || implied.work() > limit || stop.reached()) return;
    for (const int value : {0, 1}) {
      if (implied.assume(j, value)) limit -= visit(Literal::of(j, value == 1));
      implied.retract();
    }
  }
}

std::vector<std::optional<ColumnSwitch>> column_switches(const Workspace& workspace,
                                                         const Stop& stop) {
  std::vector<std::optional<ColumnSwitch>> switches(workspace.column_count());
  std::vector<std::size_t> reach(workspace.column_count());
  Propagator implied(workspace, stop);
  for_each_literal(workspace, implied, stop, [&](Literal literal) {
    for (const Propagator::Change& change : implied.changes()) {
      const int j = change.column;
      const Interval bounds = implied.bounds(j);
      if (j == literal.column() || !is_point(bounds)) continue;
      if (switches[j] && reach[j] <= implied.changes().size()) continue;
      switches[j] = {literal, point_value(bounds)};
      reach[j] = implied.changes().size();
    }
    return std::int64_t{0};
  });
  return switches;
}

}  // namespace loxia::reduction
