#include "tree/heuristics/schedule.hpp"

#include <algorithm>

#include "tree/heuristics/diving.hpp"
#include "tree/heuristics/exchange.hpp"
#include "tree/heuristics/feasibility_pump.hpp"
#include "tree/heuristics/neighbourhoods.hpp"
#include "tree/heuristics/partitioning.hpp"
#include "tree/heuristics/reweighting.hpp"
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
constexpr std::int64_t kLeastWorkBeforeDeadline = 4'000'000;

}  // namespace

HeuristicSchedule::HeuristicSchedule(const Environment& environment)
    : environment_(environment), start_work_(environment.work) {
  const auto add = [&](std::string_view name, std::unique_ptr<Heuristic> heuristic, double share,
                       double delay) {
    if (!environment.techniques.enabled(name)) return;
    slots_.push_back(
        {std::move(heuristic), environment.statistics.counter("heuristic", name), share, delay});
  };
  add("partitioning", std::make_unique<Partitioning>(), 0.02, 0);
  if (!slots_.empty()) partitioning_ = slots_.back().heuristic.get();
  add("rounding", std::make_unique<Rounding>(), 0.02, 0);
  add("diving", std::make_unique<Diving>(false), 0.04, 3);
  add("conic-diving", std::make_unique<Diving>(true), 0.02, 8);
  add("feasibility-pump", std::make_unique<FeasibilityPump>(), 0.02, 0);
  add("reweighting", std::make_unique<Reweighting>(), 0.04, 0);
  add("exchange", std::make_unique<Exchange>(), 0.03, 4);
  add("rens", std::make_unique<Rens>(), 0.02, 6);
  add("rins", std::make_unique<Rins>(), 0.06, 8);
}

double HeuristicSchedule::allowance(const Slot& slot, bool has_incumbent) const {
  const double record =
      std::min(kLargestBoost, kPatience * (1 + slot.successes) / (kPatience + slot.calls));
  const auto search_work = static_cast<double>(environment_.work - start_work_ - own_work_);
  if (has_incumbent && search_work < slot.delay * static_cast<double>(root_work_)) return -1;
  return slot.share * search_work * (has_incumbent ? record : kBoostWithoutIncumbent);
}

void HeuristicSchedule::run_once(std::string_view name, HeuristicContext& context,
                                 const std::function<void()>& heuristic) {
  if (!environment_.techniques.enabled(name)) return;
  Statistic& counter = environment_.statistics.counter("heuristic", name);
  const Timed timed(counter);
  const double before = context.incumbent.value();
  const int mark = context.propagation.domain().mark();
  heuristic();
  context.propagation.backtrack(mark);
  if (context.incumbent.value() < before) ++counter.successes;
}

void HeuristicSchedule::round_once(HeuristicContext& context) {
  run_once("rounding", context, [&] { round_by(RoundingRule::Nearest, context); });
}

void HeuristicSchedule::partition_once(HeuristicContext& context) {
  context.work_limit = environment_.work + static_cast<std::int64_t>(kMostCallWork);
  run_once("partitioning", context, [&] { partitioning_->run(context); });
}

void HeuristicSchedule::run(HeuristicContext& context, double bound) {
  if (root_work_ == 0) root_work_ = environment_.work - start_work_;
  std::unique_ptr<WarmStart> start;
  const int mark = context.propagation.domain().mark();
  for (Slot& slot : slots_) {
    const double before = context.incumbent.value();
    if (bound >= context.cutoff.value() || environment_.stop.reached()) break;
    if (static_cast<double>(slot.work) > allowance(slot, before < kInfinity)) continue;
    if (environment_.work > deadline_ - kLeastWorkBeforeDeadline) break;
    if (!start) start = context.relaxation.warm_start();
    const Timed timed(slot.counter);
    const std::int64_t work = environment_.work;
    const double call_work = kCallShare * static_cast<double>(work - start_work_ - own_work_);
    context.work_limit =
        work + static_cast<std::int64_t>(std::clamp(call_work, kLeastCallWork, kMostCallWork));
    context.work_limit = std::min(context.work_limit, deadline_);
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
