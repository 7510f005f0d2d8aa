#include "tree/separators/milp_cuts.hpp"

#include <algorithm>

#include "tree/separators/cut_selection.hpp"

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
constexpr int kLargestWorkBoost = 8;
constexpr int kMostRestDoublings = 10;

int entry_count(const Problem& problem) {
  return problem.rows.nonzeros() + problem.members.nonzeros();
}

}  // namespace

MilpCuts::MilpCuts(const Problem& problem, const TechniqueContext& solve, bool quick)
    : problem_(problem),
      solve_(solve),
      probing_counter_(solve.statistics.counter("separator", "implications")),
      random_(solve.seed),
      most_boost_(quick ? 1 : kLargestWorkBoost),
      longest_cut_(kLongestCutBase + static_cast<int>(kLongestCutShare * problem.column_count())),
      probing_work_(kProbingWorkBase + kProbingWorkPerEntry * entry_count(problem)) {
  const std::int64_t work = kFamilyWorkBase + kFamilyWorkPerEntry * entry_count(problem);
  for (auto& [technique, separator] :
       make_separators(SeparatorRole::Rows, problem, solve.techniques)) {
    const int factor = quick ? 1 : separator->work_factor();
    families_.push_back({std::move(separator),
                         &solve.statistics.counter("separator", name_of(technique)),
                         factor * work});
  }
}

bool MilpCuts::update_implications(const OuterLp& lp, std::span<const double> x) {
  const Timed timed(probing_counter_);
  if (!implications_) implications_.emplace(problem_);
  implications_->tighten(lp.global_lower(), lp.global_upper());
  solve_.work += implications_->take_work();
  const auto known = std::ssize(implications_->bounds()) + implications_->cliques().size();
  implications_->probe(x, probing_work_, solve_.stop);
  const std::int64_t work = implications_->take_work();
  probing_work_ -= work;
  solve_.work += work;
  probing_counter_.successes +=
      std::ssize(implications_->bounds()) + implications_->cliques().size() - known;
  return !implications_->is_infeasible();
}

void MilpCuts::run_families(std::span<Family* const> due, SeparationRound& round,
                            std::vector<Cut>& cuts) {
  CutCollector& collector = round.rows->collector;
  std::vector<Cut>& found = collector.cuts();
  std::vector<Family*> finder;
  for (Family* family : due) {
    if (solve_.stop.reached()) return;
    const Timed timed(*family->counter);
    collector.allow(family->boost * family->work);
    family->separator->separate(round);
    family->ran_out = collector.work_left() < family->boost * family->work / 2;
    finder.resize(found.size(), family);
    family->rest = (1 << std::min(family->failures++, kMostRestDoublings)) - 1;
  }
  if (solve_.stop.reached()) return;
  const int entries =
      kRoundEntriesBase + static_cast<int>(kRoundEntriesShare * entry_count(problem_));
  for (const int k : select_cuts(found, problem_, collector.point().x(), entries, solve_.work)) {
    ++finder[k]->counter->successes;
    finder[k]->failures = finder[k]->rest = 0;
    cuts.push_back(std::move(found[k]));
  }
  for (Family* family : due) {
    const bool wants_more = family->failures == 0 && family->ran_out;
    family->boost = std::clamp(wants_more ? 2 * family->boost : family->boost / 2, 1, most_boost_);
  }
}

void MilpCuts::note_stall() {
  for (Family& family : families_) family.boost = 1;
}

void MilpCuts::separate(OuterLp& lp, std::span<const double> x, std::vector<Cut>& cuts) {
  std::vector<Family*> due;
  for (Family& family : families_) {
    if (family.rest-- <= 0) due.push_back(&family);
  }
  if (due.empty() || !update_implications(lp, x) || solve_.stop.reached()) return;
  const LpPoint point(lp, x, *implications_);
  RowTools tools(point, *implications_, longest_cut_, solve_.stop, random_);
  SeparationRound round{lp, x, &tools};
  run_families(due, round, cuts);
  solve_.work += point.work() + tools.collector.work();
}

}  // namespace loxia
