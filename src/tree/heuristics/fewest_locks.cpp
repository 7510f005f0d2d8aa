#include <algorithm>
#include <cmath>

#include "tree/heuristics/heuristic.hpp"
#include "tree/heuristics/rounding.hpp"

namespace loxia {
namespace {

// After the first call, each column's count varies by up to this factor.
constexpr double kLockNoise = 2;

// For each column, the rows that a step up may violate, less those that a step down may.
std::vector<double> lock_balances(const Problem& problem) {
  std::vector<double> balances(problem.column_count());
  for (int i = 0; i < problem.rows.size(); ++i) {
    const int side =
        (problem.row_upper[i] < kInfinity ? 1 : 0) - (problem.row_lower[i] > -kInfinity ? 1 : 0);
    for (const auto [j, value] : problem.rows[i]) balances[j] += value > 0 ? side : -side;
  }
  return balances;
}

// Looks for a first point without the objective or a relaxation: sends each integer to the bound
// that fewer rows resist, the clearest cases first, and propagates each.
class FewestLocks final : public Heuristic {
 public:
  HeuristicShare share() const override { return {0.01, 0}; }
  bool needs_solution() const override { return false; }
  bool run(HeuristicContext& context) override;

 private:
  int calls_ = 0;
};

bool FewestLocks::run(HeuristicContext& context) {
  if (context.incumbent.value() < kInfinity) return false;
  const Domain& domain = context.propagation.domain();
  const std::vector<double> balances = lock_balances(context.problem);
  const double noise = calls_++ == 0 ? 1 : kLockNoise;
  std::vector<Entry> order;
  for (const int j : domain.integers())
    order.push_back({j, std::abs(balances[j]) * context.random.uniform(1, noise)});
  std::ranges::stable_sort(order, std::greater(), &Entry::value);
  context.budget.charge(100 * std::ssize(order) +
                        2 * std::int64_t{context.problem.rows.nonzeros()});
  const bool is_complete = std::ranges::all_of(order, [&](const Entry& e) {
    const double bound = (balances[e.index] < 0 ? domain.upper() : domain.lower())[e.index];
    return fix_near(context, e.index, std::isfinite(bound) ? bound : 0);
  });
  if (is_complete) context.finish_domain(name_of(Technique::FewestLocks));
  return true;
}

}  // namespace

std::unique_ptr<Heuristic> make_fewest_locks() { return std::make_unique<FewestLocks>(); }

}  // namespace loxia
