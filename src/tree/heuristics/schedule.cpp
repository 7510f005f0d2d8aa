#include "tree/heuristics/schedule.hpp"

#include <algorithm>
#include <cmath>

#include "tree/heuristics/rounding.hpp"

namespace loxia {
namespace {

// A share halves after this many calls without a success.
constexpr double kPatience = 10;

constexpr double kLargestBoost = 4;
// Without a point, shares are larger and fade more slowly. They do fade, as there may be none.
constexpr double kBoostWithoutIncumbent = 4;
// One call may take this share of the search's work so far, within these limits.
constexpr double kCallShare = 0.5;
constexpr double kLeastCallWork = 2e7;
constexpr double kMostCallWork = 3e9;
// A delay counts a root as no longer than this: a tree with a slower one is not small.
constexpr std::int64_t kLongestRootWait = 200'000'000;
// All heuristics together never take more than the rest of the search and this much.
constexpr std::int64_t kLongestLead = 500'000'000;
constexpr std::int64_t kLeastWorkBeforeDeadline = 4'000'000;

struct HeuristicEntry {
  Technique technique;
  std::unique_ptr<Heuristic> (*make)();
};

constexpr HeuristicEntry kHeuristics[] = {
#define LOXIA_HEURISTIC(id, name, make, summary) {Technique::id, make},
#include "support/registry.inc"
};

}  // namespace

HeuristicSchedule::HeuristicSchedule(const TechniqueContext& solve)
    : solve_(solve), start_work_(solve.work) {
  for (const auto& [technique, make] : kHeuristics) {
    if (!solve.techniques.enabled(technique)) continue;
    std::unique_ptr<Heuristic> heuristic = make();
    const HeuristicShare share = heuristic->share();
    slots_.push_back(
        {std::move(heuristic), solve.statistics.counter("heuristic", name_of(technique)), share});
  }
}

double HeuristicSchedule::allowance(const Slot& slot, bool has_incumbent) const {
  const double record =
      std::min(kLargestBoost, kPatience * (1 + slot.successes) / (kPatience + slot.calls));
  const auto search_work = static_cast<double>(solve_.work - start_work_ - own_work_);
  const bool waits = is_before_cuts_
                         ? slot.share.delay > 0 && !slot.share.precedes_cuts
                         : search_work < slot.share.delay * static_cast<double>(root_work_);
  if (has_incumbent && waits) return -1;
  return slot.share.work * search_work *
         (has_incumbent ? record : kBoostWithoutIncumbent * std::sqrt(record));
}

void HeuristicSchedule::round_once(HeuristicContext& context) {
  if (!solve_.techniques.enabled(Technique::Rounding)) return;
  Statistic& counter = solve_.statistics.counter("heuristic", name_of(Technique::Rounding));
  const Timed timed(counter);
  const double before = context.incumbent.value();
  const int mark = context.propagation.domain().mark();
  round_by(RoundingRule::Nearest, context);
  context.propagation.backtrack(mark);
  if (context.incumbent.value() < before) ++counter.successes;
}

void HeuristicSchedule::run_before_cuts(HeuristicContext& context, double bound) {
  is_before_cuts_ = true;
  run(context, bound);
  is_before_cuts_ = false;
}

void HeuristicSchedule::run(HeuristicContext& context, double bound) {
  if (root_work_ == 0 && !context.x.empty() && !is_before_cuts_)
    root_work_ = std::min(solve_.work - start_work_, kLongestRootWait);
  std::unique_ptr<WarmStart> start;
  const int mark = context.propagation.domain().mark();
  for (Slot& slot : slots_) {
    const double before = context.incumbent.value();
    if (bound >= context.cutoff.value() || solve_.stop.reached()) break;
    if (context.x.empty() && slot.heuristic->needs_solution()) continue;
    if (static_cast<double>(slot.work) > allowance(slot, before < kInfinity)) continue;
    if (solve_.work > deadline_ - kLeastWorkBeforeDeadline) break;
    if (own_work_ > solve_.work - start_work_ - own_work_ + kLongestLead) break;
    if (!start) start = context.relaxation.warm_start();
    const Timed timed(slot.counter);
    const std::int64_t work = solve_.work;
    const double call_work = kCallShare * static_cast<double>(work - start_work_ - own_work_);
    const auto allowed =
        static_cast<std::int64_t>(std::clamp(call_work, kLeastCallWork, kMostCallWork));
    context.budget.set_limit(std::min(work + allowed, deadline_));
    // The last LP of a call may overrun the budget, but not by more than the budget again.
    context.relaxation.limit_work(work + 2 * allowed);
    const bool ran = slot.heuristic->run(context);
    context.relaxation.limit_work(Options::kUnlimited);
    context.propagation.backtrack(mark);
    if (ran && start) context.relaxation.resume(*start);
    // Even a call that does not apply costs something, or it would be due at every node.
    const std::int64_t spent = solve_.work - work + (ran ? 0 : (work - start_work_) / 1000);
    slot.work += spent;
    slot.share = slot.heuristic->share();
    own_work_ += solve_.work - work;
    slot.calls += ran ? 1 : 0;
    if (context.incumbent.value() < before) {
      ++slot.successes;
      ++slot.counter.successes;
    }
  }
}

}  // namespace loxia
