#include "tree/relaxation/outer_relaxation.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "tree/lp/cut_copier.hpp"
#include "tree/propagation/integrality.hpp"

namespace loxia {
namespace {

// More initial cuts than this wait in the pool until they are violated.
constexpr int kMostInitialCutsInLp = 3000;
constexpr int kMostRayRounds = 50;
constexpr int kOldestCut = 5;
constexpr double kNodeConeTolerance = 1e-7;
// An LP objective is pushed this far past the cutoff, so that its checked bound passes too.
constexpr double kCutoffMargin = 1e-9;

// Rounds of separation at a node. They go on while the last gained a share of the distance to the
// cutoff, since the node may then be pruned without branching.
constexpr int kLeastRounds = 1;
constexpr int kMostRounds = 5;
constexpr int kLeastIntegralRounds = 3;
constexpr int kMostIntegralRounds = 20;
constexpr int kMostFinalRounds = 500;
constexpr int kProjectionRounds = 3;
constexpr double kLeastRoundGain = 0.25;

constexpr int kMostRootRounds = 100;
// The heuristics wait for the root's rounds, so a large LP gets few.
constexpr std::int64_t kMostRootWork = 5'000'000'000;
// A slow round that stalls counts as two.
constexpr int kMostStalledRootRounds = 3;
constexpr std::int64_t kSlowRoundWork = 100'000'000;
// A root round stalls if it gains less than this share of all the gain so far, or if at its pace
// the gap would take more than `kLongestClosingWork` to close.
constexpr double kRootStallShare = 0.004;
constexpr double kLongestClosingWork = 5e10;
// Without an incumbent, as a share of the objective.
constexpr double kAssumedRootGap = 0.02;
constexpr double kNegligibleGain = 1e-6;
// MILP cuts of the root enter the pool once the bound has moved by this share of itself.
constexpr double kLeastRootGain = 1e-5;
constexpr int kQuickMilpRounds = 3;
// Rounds of MILP cuts at a node below the root, while they gain and the schedule allows.
constexpr int kMostMilpRounds = 5;

constexpr int kLeastProbeIterations = 20;
constexpr int kMostProbeIterations = 500;

struct LpWarmStart final : WarmStart {
  explicit LpWarmStart(LpBasis stored) : basis(std::move(stored)) {
    size = sizeof(*this) + basis.statuses.size() + basis.cuts.size() * sizeof(CutRef);
    // A cut is charged, in part, to the bases that keep it alive.
    for (const CutRef& cut : basis.cuts) {
      size += (sizeof(SharedCut) + cut->entries.size() * sizeof(Entry)) / cut.use_count() * 2;
    }
  }
  std::size_t bytes() const override { return size; }
  std::unique_ptr<WarmStart> copy(CutCopier& copier) const override {
    LpBasis copied = basis;
    for (CutRef& cut : copied.cuts) cut = copier.counterpart(cut);
    return std::make_unique<LpWarmStart>(std::move(copied));
  }

  LpBasis basis;
  std::size_t size;
};

double with_margin(double cutoff) { return cutoff + kCutoffMargin * std::abs(cutoff); }

// What a root round must gain, if the first began at the objective `start`.
double needed_gain(double start, double before, double cutoff, std::int64_t work) {
  const double size = std::abs(before);
  const double gap = cutoff < kInfinity ? std::min(cutoff - before, size) : kAssumedRootGap * size;
  return std::max({kRootStallShare * (before - start), kNegligibleGain * size,
                   gap * static_cast<double>(work) / kLongestClosingWork});
}

std::optional<KnownPoint> lifted_point(const KnownPoint* known, const Formulation& formulation) {
  if (known == nullptr) return std::nullopt;
  return known->lifted(formulation.lifted(), formulation.lift_point(known->x()));
}

}  // namespace

OuterRelaxation::OuterRelaxation(const Problem& problem, const Environment& environment,
                                 Incumbent& incumbent, bool quick)
    : environment_(environment),
      cones_(problem, environment, incumbent),
      lp_(cones_.formulation().lifted(), environment),
      cuts_(lp_, environment, lifted_point(environment.known_point, cones_.formulation())),
      quick_(quick),
      milp_cuts_(lp_.problem(), environment, quick) {
  cones_.initial_cuts(found_);
  cuts_.add(found_, found_.size() <= kMostInitialCutsInLp ? Keeping::Lp : Keeping::Pool,
            "an initial cut");
}

void OuterRelaxation::refine(const BoxResult& certificate) {
  cones_.certificate_cuts(certificate, found_);
  cuts_.add(found_, Keeping::Both, "a certificate cut");
}

bool OuterRelaxation::proves_pruned(LpStatus status, const Domain& domain, double cutoff,
                                    Evaluation& result) {
  const bool is_ray = status == LpStatus::Infeasible;
  lp_.prove(is_ray, result.proof);
  const double value = result.proof.exists() ? result.proof.value(domain) : -kInfinity;
  if (!is_ray) result.bound = std::max(result.bound, value);
  if (is_ray && value > 0) result.bound = kInfinity;
  return result.bound >= cutoff;
}

Outcome OuterRelaxation::solve_lp(const Domain& domain, double cutoff, Evaluation& result) {
  bool recovered = false;
  LpStatus status = lp_.solve({with_margin(cutoff)});
  for (int rays = 0;;) {
    if (status == LpStatus::Stopped) return Outcome::Stopped;
    const bool claims_pruned = status == LpStatus::Infeasible || status == LpStatus::Cutoff ||
                               (status == LpStatus::Optimal && lp_.objective() >= cutoff);
    if (claims_pruned && proves_pruned(status, domain, cutoff, result)) return Outcome::Pruned;
    if (status == LpStatus::Optimal) {
      result.objective = lp_.objective();
      x_.assign(lp_.solver().primal().begin(), lp_.solver().primal().end());
      return Outcome::Solved;
    }
    if (status == LpStatus::Unbounded) {
      cones_.ray_cuts(lp_.solver().primal(), found_);
      result.ray.assign(lp_.solver().primal().begin(), lp_.solver().primal().end());
      if (!cuts_.add(found_, Keeping::Lp, "a cut against a ray") || ++rays > kMostRayRounds)
        return Outcome::Failed;
      result.ray.clear();
      status = lp_.solve({});
    } else if (status == LpStatus::Cutoff) {
      status = lp_.solve({});
    } else {
      if (recovered) return Outcome::Failed;
      recovered = true;
      status = lp_.recover();
    }
  }
}

bool OuterRelaxation::separate_cones(double tolerance, bool scan_pool) {
  cones_.separate(lp_, x_, tolerance, found_);
  const bool from_pool = scan_pool && cuts_.add_violated(x_);
  return cuts_.add(found_, Keeping::Lp, "a separation cut") || from_pool;
}

bool OuterRelaxation::separate_milp_cuts() {
  milp_cuts_.separate(lp_, x_, found_);
  return cuts_.add(found_, Keeping::OnTrial, "a MILP cut");
}

Outcome OuterRelaxation::run_milp_rounds(const Domain& domain, double cutoff, Evaluation& result) {
  const std::int64_t work = environment_.work;
  Outcome outcome = Outcome::Solved;
  for (int round = 0; round < kMostMilpRounds && outcome == Outcome::Solved; ++round) {
    if (!schedule_.is_due(environment_.work, cutoff) || is_integral(domain, x_)) break;
    const double before = result.objective;
    if (separate_milp_cuts()) outcome = solve_lp(domain, cutoff, result);
    const double after = outcome == Outcome::Pruned ? kInfinity : result.objective;
    const bool useful = schedule_.record(environment_.work, cutoff, before, after);
    cuts_.end_trial(useful);
    if (useful) continue;
    milp_cuts_.note_stall();
    break;
  }
  node_cut_work_ += environment_.work - work;
  return outcome;
}

Outcome OuterRelaxation::run_rounds(const Domain& domain, double cutoff, Effort effort,
                                    Evaluation& result) {
  const double tolerance = effort == Effort::Final ? 0 : kNodeConeTolerance;
  double gain = kInfinity;
  for (int round = 0;; ++round) {
    const bool integral = is_integral(domain, x_);
    const bool promising = gain >= kLeastRoundGain * (cutoff - result.objective);
    const int least = integral ? kLeastIntegralRounds : kLeastRounds;
    const int most = integral ? kMostIntegralRounds : effort == Effort::Dive ? 1 : kMostRounds;
    const bool goes_on = effort == Effort::Final ? round < kMostFinalRounds
                                                 : round < least || (round < most && promising);
    if (!goes_on || !separate_cones(tolerance, round == 0 || integral)) return Outcome::Solved;
    const double before = result.objective;
    if (const Outcome outcome = solve_lp(domain, cutoff, result); outcome != Outcome::Solved)
      return outcome;
    gain = result.objective - before;
  }
}

Outcome OuterRelaxation::run_root_rounds(const Domain& domain, double cutoff, Evaluation& result) {
  const double start = result.objective;
  const std::int64_t work_limit = environment_.work + std::min(kMostRootWork, lp_.work_left() / 2);
  for (int round = 0, stalled = 0; round < kMostRootRounds && stalled < kMostStalledRootRounds;
       ++round) {
    // The bound so far must survive a stop.
    if (proves_pruned(LpStatus::Optimal, domain, cutoff, result)) return Outcome::Pruned;
    const double before = result.objective;
    const std::int64_t work = environment_.work;
    lp_.age_cuts();
    const bool milp_cuts =
        (!quick_ || round < kQuickMilpRounds) && !is_integral(domain, x_) && separate_milp_cuts();
    if (!separate_cones(kNodeConeTolerance, true) && !milp_cuts) break;
    lp_.remove_cuts_older_than(kMostStalledRootRounds);
    if (const Outcome outcome = solve_lp(domain, cutoff, result); outcome != Outcome::Solved)
      return outcome;
    const std::int64_t spent = environment_.work - work;
    if (result.objective - before > needed_gain(start, before, cutoff, spent)) {
      stalled = 0;
    } else {
      stalled += spent > kSlowRoundWork ? 2 : 1;
      milp_cuts_.note_stall();
    }
    cuts_.end_trial(result.objective - start > kLeastRootGain * std::abs(start));
    if (environment_.work > work_limit) break;
  }
  if (!quick_) schedule_.start(environment_.work, start, result.objective);
  lp_.age_cuts();
  lp_.remove_cuts_older_than(0);
  return solve_lp(domain, cutoff, result);
}

void OuterRelaxation::solve(const Domain& domain, double cutoff, Effort effort,
                            Evaluation& result) {
  result.bound = -kInfinity;
  result.proof.constant = -kInfinity;
  result.ray.clear();
  lp_.set_domain(domain);
  result.outcome = solve_lp(domain, cutoff, result);
  if (effort == Effort::Node)
    typical_iterations_ += 0.05 * (lp_.solver().iterations() - typical_iterations_);
  if (result.outcome != Outcome::Solved) return;
  result.outcome = effort == Effort::Root ? run_root_rounds(domain, cutoff, result)
                                          : run_rounds(domain, cutoff, effort, result);
  if (result.outcome == Outcome::Solved && effort == Effort::Node)
    result.outcome = run_milp_rounds(domain, cutoff, result);
  if (result.outcome != Outcome::Solved) return;
  result.x.swap(x_);
  if (proves_pruned(LpStatus::Optimal, domain, cutoff, result)) result.outcome = Outcome::Pruned;
  lp_.age_cuts();
}

void OuterRelaxation::begin_probes(const Domain& domain) {
  lp_.set_domain(domain);
  lp_.solve({});
  lp_.solver().save();
}

void OuterRelaxation::probe(const Domain& domain, double cutoff, Evaluation& result) {
  const int iterations = std::clamp(static_cast<int>(2 * typical_iterations_),
                                    kLeastProbeIterations, kMostProbeIterations);
  result.bound = -kInfinity;
  result.x.clear();
  lp_.set_domain(domain);
  const LpStatus status = lp_.solve({with_margin(cutoff), iterations});
  const bool has_objective = status == LpStatus::Optimal || status == LpStatus::Cutoff ||
                             status == LpStatus::IterationLimit;
  result.objective = has_objective ? lp_.objective() : -kInfinity;
  result.outcome = has_objective ? Outcome::Solved : Outcome::Failed;
  if ((status == LpStatus::Infeasible || result.objective >= cutoff) &&
      proves_pruned(status, domain, cutoff, result)) {
    result.outcome = Outcome::Pruned;
  }
  lp_.solver().restore();
}

// Minimizes the L1 distance to the target over the integers whose target is at a bound. For those
// the distance is linear: x - lower, or upper - x.
bool OuterRelaxation::project(const Domain& domain, std::span<const double> target,
                              double cost_weight, std::vector<double>& x) {
  std::vector<double> costs = lp_.problem().cost;
  const double norm = std::sqrt(std::inner_product(costs.begin(), costs.end(), costs.begin(), 0.0));
  for (double& cost : costs)
    cost *= norm > 0 ? cost_weight * std::sqrt(domain.integers().size()) / norm : 0;
  for (const int j : domain.integers()) {
    if (target[j] <= domain.lower()[j]) costs[j] += 1 - cost_weight;
    if (target[j] >= domain.upper()[j]) costs[j] -= 1 - cost_weight;
  }
  lp_.set_domain(domain);
  lp_.solver().set_costs(costs);
  bool solved = false;
  for (int round = 0; round < kProjectionRounds; ++round) {
    solved = lp_.solve({}) == LpStatus::Optimal;
    if (!solved) break;
    x_.assign(lp_.solver().primal().begin(), lp_.solver().primal().end());
    if (!separate_cones(kNodeConeTolerance, false)) break;
  }
  lp_.restore_costs();
  if (solved) x.swap(x_);
  return solved;
}

OuterRelaxation::Snapshot OuterRelaxation::snapshot() const {
  return {std::make_unique<LpWarmStart>(lp_.basis()), cuts_.pooled(), schedule_};
}

void OuterRelaxation::adopt(const Snapshot& snapshot) {
  CutCopier copier(lp_.cuts());
  resume(*snapshot.start->copy(copier));
  cuts_.adopt(snapshot.pooled);
  schedule_ = snapshot.schedule;
  schedule_.reopen(environment_.work);
}

void OuterRelaxation::next_node() {
  lp_.end_recovery();
  lp_.remove_cuts_older_than(kOldestCut);
}

std::unique_ptr<WarmStart> OuterRelaxation::warm_start() {
  return std::make_unique<LpWarmStart>(lp_.basis());
}

void OuterRelaxation::resume(const WarmStart& start) {
  if (const auto* stored = dynamic_cast<const LpWarmStart*>(&start)) lp_.set_basis(stored->basis);
}

}  // namespace loxia
