#include "tree/separators/milp_cuts.hpp"

#include <algorithm>
#include <string_view>

#include "tree/separators/clique_cuts.hpp"
#include "tree/separators/cut_selection.hpp"
#include "tree/separators/flow_covers.hpp"
#include "tree/separators/gomory.hpp"
#include "tree/separators/implied_bounds.hpp"
#include "tree/separators/knapsack_covers.hpp"
#include "tree/separators/mir.hpp"

namespace loxia {
namespace {

// A cut has at most this many entries, plus a share of the columns.
constexpr int kLongestCutBase = 30;
constexpr double kLongestCutShare = 0.1;
// The cuts of one round have at most this many entries, plus a share of the problem's.
constexpr int kRoundEntriesBase = 500;
constexpr double kRoundEntriesShare = 0.5;
// Budgets of work: a base, and so much per entry of the problem.
constexpr std::int64_t kFamilyWorkBase = 500'000;
constexpr std::int64_t kFamilyWorkPerEntry = 200;
constexpr std::int64_t kProbingWorkBase = 5'000'000;
constexpr std::int64_t kProbingWorkPerEntry = 1000;
// A disjunction is studied only once, and best before other cuts approximate it.
constexpr int kDisjunctionWorkFactor = 10;
constexpr int kMostRestDoublings = 10;

int entry_count(const Problem& problem) {
  return problem.rows.nonzeros() + problem.members.nonzeros();
}

}  // namespace

/// What the separators of one round share.
struct MilpCuts::Round {
  LpSolver& solver;
  Implications& implications;
  DisjunctionSeparator& disjunctions;
  Random& random;
  CutCollector collector;
  std::optional<std::vector<AggregationPath>> aggregated;

  const std::vector<AggregationPath>& paths() {
    if (!aggregated) {
      const std::int64_t left = collector.work_left();
      collector.allow(left / 2);
      aggregated = aggregate_rows(collector, random);
      collector.allow(left);
    }
    return *aggregated;
  }
};

MilpCuts::MilpCuts(const Problem& problem, const Environment& environment, bool quick)
    : problem_(problem),
      environment_(environment),
      probing_counter_(environment.statistics.counter("separator", "implications")),
      disjunctions_(problem),
      random_(environment.options.seed),
      longest_cut_(kLongestCutBase + static_cast<int>(kLongestCutShare * problem.column_count())),
      probing_work_(kProbingWorkBase + kProbingWorkPerEntry * entry_count(problem)) {
  const std::int64_t work = kFamilyWorkBase + kFamilyWorkPerEntry * entry_count(problem);
  const auto add = [&](std::string_view name, void (*run)(Round&), int work_factor = 1) {
    if (!environment.techniques.enabled(name)) return;
    families_.push_back(
        {run, &environment.statistics.counter("separator", name), work_factor * work});
  };
  add("implied-bounds", [](Round& r) { separate_implied_bounds(r.collector); });
  add(
      "disjunctions", [](Round& r) { r.disjunctions.separate(r.implications, r.collector); },
      quick ? 1 : kDisjunctionWorkFactor);
  add("cliques", [](Round& r) { separate_cliques(r.implications.cliques(), r.collector); });
  add("mir", [](Round& r) { separate_mir(r.paths(), r.collector); });
  add("knapsack-covers",
      [](Round& r) { separate_knapsack_covers(r.paths(), r.implications.cliques(), r.collector); });
  add("flow-covers", [](Round& r) { separate_flow_covers(r.paths(), r.collector); });
  add("gomory", [](Round& r) { separate_gomory(r.solver, r.collector); });
}

bool MilpCuts::update_implications(const LpRelaxation& lp, std::span<const double> x) {
  const Timed timed(probing_counter_);
  if (!implications_) implications_.emplace(problem_);
  implications_->tighten(lp.global_lower(), lp.global_upper());
  environment_.work += implications_->take_work();
  const auto known = std::ssize(implications_->bounds()) + implications_->cliques().size();
  implications_->probe(x, probing_work_, environment_.stop);
  const std::int64_t work = implications_->take_work();
  probing_work_ -= work;
  environment_.work += work;
  probing_counter_.successes +=
      std::ssize(implications_->bounds()) + implications_->cliques().size() - known;
  return !implications_->is_infeasible();
}

void MilpCuts::run_families(std::span<Family* const> due, Round& round, std::vector<Cut>& cuts) {
  std::vector<Cut>& found = round.collector.cuts();
  std::vector<Family*> finder;
  for (Family* family : due) {
    if (environment_.stop.reached()) return;
    const Timed timed(*family->counter);
    round.collector.allow(family->work);
    family->separate(round);
    finder.resize(found.size(), family);
    family->rest = (1 << std::min(family->failures++, kMostRestDoublings)) - 1;
  }
  if (environment_.stop.reached()) return;
  const int entries =
      kRoundEntriesBase + static_cast<int>(kRoundEntriesShare * entry_count(problem_));
  for (const int k :
       select_cuts(found, problem_, round.collector.point().x(), entries, environment_.work)) {
    ++finder[k]->counter->successes;
    finder[k]->failures = finder[k]->rest = 0;
    cuts.push_back(std::move(found[k]));
  }
}

void MilpCuts::separate(LpRelaxation& lp, std::span<const double> x, std::vector<Cut>& cuts) {
  std::vector<Family*> due;
  for (Family& family : families_) {
    if (family.rest-- <= 0) due.push_back(&family);
  }
  if (due.empty() || !update_implications(lp, x) || environment_.stop.reached()) return;
  const LpPoint point(lp, x, *implications_);
  Round round{lp.solver(),
              *implications_,
              disjunctions_,
              random_,
              CutCollector(point, longest_cut_, environment_.stop),
              {}};
  run_families(due, round, cuts);
  environment_.work += point.work() + round.collector.work();
}

}  // namespace loxia
