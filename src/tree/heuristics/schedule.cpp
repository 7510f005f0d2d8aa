#include "tree/heuristics/schedule.hpp"

#include <algorithm>

#include "tree/heuristics/diving.hpp"
#include "tree/heuristics/neighbourhoods.hpp"
#include "tree/heuristics/rounding.hpp"

namespace loxia {
namespace {

// A share halves after this many calls without a success.
constexpr double kPatience = 10;
constexpr double kLargestBoost = 4;
constexpr double kBoostWithoutIncumbent = 4;
// One call may take this share of the search's work so far, within these limits.
constexpr double kCallShare = 0.5;
constexpr double kLeastCallWork = 2e7;
constexpr double kMostCallWork = 3e9;

}  // namespace

HeuristicSchedule::HeuristicSchedule(const Environment& environment)
    : environment_(environment), start_work_(environment.work) {
  const auto add = [&](std::string_view name, std::unique_ptr<Heuristic> heuristic, double share) {
    if (!environment.techniques.enabled(name)) return;
    slots_.push_back(
        {std::move(heuristic), environment.statistics.counter("heuristic", name), share});
  };
  add("rounding", std::make_unique<Rounding>(), 0.02);
  add("diving", std::make_unique<Diving>(), 0.05);
  add("rens", std::make_unique<Rens>(), 0.02);
  add("rins", std::make_unique<Rins>(), 0.06);
}

double HeuristicSchedule::allowance(const Slot& slot, bool has_incumbent) const {
  const double record =
      std::min(kLargestBoost, kPatience * (1 + slot.successes) / (kPatience + slot.calls));
  const auto search_work = static_cast<double>(environment_.work - start_work_ - own_work_);
  return slot.share * search_work * (has_incumbent ? record : kBoostWithoutIncumbent);
}

void HeuristicSchedule::run(HeuristicContext& context, double bound) {
  std::unique_ptr<WarmStart> start;
  const int mark = context.propagation.domain().mark();
  for (Slot& slot : slots_) {
    const double before = context.incumbent.value();
    if (bound >= context.cutoff.value() || environment_.stop.reached()) break;
    if (static_cast<double>(slot.work) > allowance(slot, before < kInfinity)) continue;
    if (!start) start = context.relaxation.warm_start();
    const Timed timed(slot.counter);
    const std::int64_t work = environment_.work;
    const double call_work = kCallShare * static_cast<double>(work - start_work_ - own_work_);
    context.work_limit =
        work + static_cast<std::int64_t>(std::clamp(call_work, kLeastCallWork, kMostCallWork));
    const bool ran = slot.heuristic->run(context);
    context.propagation.backtrack(mark);
    if (ran && start) context.relaxation.resume(*start);
    // Even a call that does not apply costs something, or it would be due at every node.
    const std::int64_t spent = environment_.work - work + (ran ? 0 : (work - start_work_) / 1000);
    slot.work += spent;
    own_work_ += environment_.work - work;
    slot.calls += ran ? 1 : 0;
    if (context.incumbent.value() < before) {
      ++slot.successes;
      ++slot.counter.successes;
    }
  }
}

}  // namespace loxia
