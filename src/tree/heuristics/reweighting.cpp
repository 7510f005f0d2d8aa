#include <algorithm>
#include <cmath>
#include <utility>

#include "tree/heuristics/heuristic.hpp"

namespace loxia {
namespace {

constexpr int kMostReweightings = 12;
constexpr double kReweightingTolerance = 1e-5;
// What each call draws, evenly in the logarithm: the charge for a whole budget, as a multiple of
// the objective's size; the share of the largest value that is added to each before dividing; and
// the spread of the columns' charges.
constexpr Interval kBudgetCharge{1, 10};
constexpr Interval kSmoothing{0.2, 2};
constexpr Interval kChargeSpread{0.03, 0.5};
// A smaller share of the largest value counts as unused.
constexpr double kUnusedShare = 1e-3;
// A point that is this much further from fitting than the nearest still replaces it.
constexpr double kAcceptedSetback = 1.05;

double draw_within(Interval range, Random& random) {
  return range.lower * std::pow(range.upper / range.lower, random.uniform());
}

// A budget is a side of a row that reads sum a_j x_j <= b, with integers x and all a_j > 0. It must
// have room for twice some a_j, which rules out rows that choose one of several. Returns for each
// column the sum of a_j / room over its budgets, where the room is what the lower bounds leave of
// b.
std::vector<Entry> budget_shares(const Problem& problem) {
  SparseAccumulator sum(problem.column_count());
  for (int i = 0; i < problem.rows.size(); ++i) {
    const SparseView row = problem.rows[i];
    for (const double sign : {1.0, -1.0}) {
      const double room = (sign > 0 ? problem.row_upper[i] : -problem.row_lower[i]) -
                          sign * dot(row, problem.lower);
      const auto counts = [&](const Entry& e) {
        return problem.integer[e.index] && sign * e.value > 0;
      };
      const auto fits_twice = [&](const Entry& e) { return 2 * sign * e.value <= room; };
      if (room < kInfinity && std::ranges::all_of(row, counts) &&
          std::ranges::any_of(row, fits_twice)) {
        sum.add(row, sign / room);
      }
    }
  }
  std::vector<Entry> shares;
  sum.extract(shares);
  return shares;
}

// Looks for a first point where the relaxation spreads thinly over more on/off parts than a budget
// can pay for in full. It solves the conic relaxation again and again, with each integer charged
// its share of the budgets over its last value. Thin parts then give way to fewer, thicker ones,
// until all that are left can be rounded up. Each call draws other charges, and sets out from the
// point that came nearest.
class Reweighting final : public Heuristic {
 public:
  HeuristicShare share() const override { return {0.04, 0}; }
  bool run(HeuristicContext& context) override;

 private:
  void begin(const HeuristicContext& context);
  double largest_value(const Problem& problem, std::span<const double> x) const;
  /// Rounds up every column of a budget that is in use, and returns the share that they then take.
  double round_up(const Problem& problem, std::vector<double>& x) const;

  /// For each integer of a budget, how much of the budgets one unit of it takes.
  std::vector<Entry> shares_;
  double objective_size_ = 0;
  std::vector<double> nearest_;
  double nearest_share_ = kInfinity;
};

void Reweighting::begin(const HeuristicContext& context) {
  const Problem& problem = context.problem;
  shares_ = budget_shares(problem);
  nearest_.assign(context.x.begin(), context.x.begin() + problem.column_count());
  for (int j = 0; j < problem.column_count(); ++j)
    objective_size_ += std::abs(problem.cost[j] * nearest_[j]);
  if (objective_size_ == 0) objective_size_ = 1;
}

double Reweighting::largest_value(const Problem& problem, std::span<const double> x) const {
  double largest = tolerance::kIntegrality;
  for (const Entry& e : shares_) largest = std::max(largest, x[e.index] - problem.lower[e.index]);
  return largest;
}

double Reweighting::round_up(const Problem& problem, std::vector<double>& x) const {
  const double unused = kUnusedShare * std::min(1.0, largest_value(problem, x));
  double taken = 0;
  for (const auto [j, share] : shares_) {
    x[j] = std::clamp(std::ceil(x[j] - unused), problem.lower[j], problem.upper[j]);
    taken += share * (x[j] - problem.lower[j]);
  }
  return taken;
}

bool Reweighting::run(HeuristicContext& context) {
  const Problem& problem = context.problem;
  if (context.incumbent.value() < kInfinity || problem.cones.empty()) return false;
  if (nearest_.empty()) begin(context);
  if (shares_.empty()) return false;

  const double charge = objective_size_ * draw_within(kBudgetCharge, context.random);
  const double smoothing = draw_within(kSmoothing, context.random);
  const double spread = draw_within(kChargeSpread, context.random);
  std::vector<Entry> charges = shares_;
  for (Entry& e : charges) e.value *= charge * std::exp(spread * context.random.normal());

  Problem charged = problem;
  BoxSolver solver(charged, context.conic_solver);
  std::vector<double> x = nearest_;
  double taken = kInfinity;
  for (int round = 0; round < kMostReweightings && !context.budget.is_spent(); ++round) {
    const double added = smoothing * largest_value(problem, x);
    for (const auto [j, value] : charges)
      charged.cost[j] = problem.cost[j] + value / (std::max(0.0, x[j] - problem.lower[j]) + added);
    const BoxResult& result = solver.solve(
        problem.lower, problem.upper, {.tolerance = kReweightingTolerance}, context.budget.stop());
    context.budget.charge(result.work);
    if (result.status != BoxStatus::Optimal) break;
    x = result.x;
    std::vector<double> candidate = x;
    const double before = std::exchange(taken, round_up(problem, candidate));
    if (taken == before) break;
    context.finish(candidate, name_of(Technique::Reweighting));
    if (context.incumbent.value() < kInfinity) break;
  }
  if (taken < kAcceptedSetback * nearest_share_) {
    nearest_ = std::move(x);
    nearest_share_ = taken;
  }
  return true;
}

}  // namespace

std::unique_ptr<Heuristic> make_reweighting() { return std::make_unique<Reweighting>(); }

}  // namespace loxia
