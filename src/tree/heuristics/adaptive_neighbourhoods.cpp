#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "tree/heuristics/column_links.hpp"
#include "tree/heuristics/heuristic.hpp"

namespace loxia {
namespace {

/// Which integers of the incumbent are freed first.
enum class Freeing {
  Linked,    ///< Those that constraints link to one of them.
  Support,   ///< The same, but only those above their lower bounds are ever fixed.
  Disputed,  ///< Those on which the relaxations have lately differed from it.
  Changed,   ///< Those on which earlier incumbents differed from it.
};
constexpr int kFreeingRules = 4;

constexpr double kFirstFreeShare = 0.2;
constexpr double kLeastFreeShare = 0.01;
constexpr double kMostFreeShare = 0.8;
// The share grows by this factor after a sub-MIP that ends with nothing, and shrinks by it after
// one that does not end.
constexpr double kShareStep = 1.3;
constexpr std::int64_t kSubMipWorkPerNonzero = 10'000;
constexpr std::int64_t kLeastSubMipWork = 30'000'000;
// A search that cannot spare this much is too short to repay the learning.
constexpr std::int64_t kLeastBudget = 200'000'000;
// A call ends after this many sub-MIPs in a row without a better point.
constexpr int kMostIdleSubMips = 2;
// What is left of a record after each new entry.
constexpr double kRecordMemory = 0.8;
constexpr double kPreferenceNoise = 0.1;

// Large-neighbourhood search: fixes most integers at the incumbent, and solves the rest as a
// sub-MIP. Each rule learns how many it can afford to free, and gets work in proportion to its
// successes.
class AdaptiveNeighbourhoods final : public Heuristic {
 public:
  HeuristicShare share() const override { return {0.06, 8}; }
  bool run(HeuristicContext& context) override;

 private:
  struct Record {
    double free_share = kFirstFreeShare;
    double work = 0;
    double successes = 0;
  };

  void observe(const HeuristicContext& context);
  std::vector<int> freeing_order(Freeing rule, HeuristicContext& context);
  bool search(Freeing rule, HeuristicContext& context);

  std::array<Record, kFreeingRules> records_;
  std::optional<ColumnLinks> links_;
  std::vector<double> best_;
  std::vector<double> disputes_;
  std::vector<double> changes_;
};

void AdaptiveNeighbourhoods::observe(const HeuristicContext& context) {
  const std::span<const double> best = context.incumbent.point();
  if (best_.empty()) {
    best_.assign(best.begin(), best.end());
    disputes_.resize(best.size());
    changes_.resize(best.size());
  }
  for (const int j : context.subproblems.integers()) {
    const double value = std::round(best[j]);
    disputes_[j] = kRecordMemory * disputes_[j] + std::min(1.0, std::abs(context.x[j] - value));
    changes_[j] = std::abs(value - best_[j]) > 0.5 ? 1 : changes_[j];
    best_[j] = value;
  }
}

std::vector<int> AdaptiveNeighbourhoods::freeing_order(Freeing rule, HeuristicContext& context) {
  std::vector<Entry> ranked;
  for (const int j : context.subproblems.integers()) {
    const double noise = context.random.uniform();
    const double preference = rule == Freeing::Changed
                                  ? changes_[j] + kPreferenceNoise
                                  : disputes_[j] + kPreferenceNoise * kPreferenceNoise;
    if (context.global_lower[j] < context.global_upper[j])
      ranked.push_back({j, noise * preference});
  }
  std::ranges::stable_sort(ranked, std::greater(), &Entry::value);
  std::vector<int> order;
  order.reserve(ranked.size());
  for (const Entry& e : ranked) order.push_back(e.index);
  context.budget.charge(100 * std::ssize(order));
  if (rule == Freeing::Disputed || rule == Freeing::Changed) return order;

  ColumnLinks& links = links_ ? *links_ : links_.emplace(context.problem);
  order = links.spread_from(order, context.random, context.budget);
  std::erase_if(order, [&](int j) {
    return !context.problem.integer[j] || context.global_lower[j] == context.global_upper[j] ||
           (rule == Freeing::Support && best_[j] <= context.global_lower[j]);
  });
  return order;
}

bool AdaptiveNeighbourhoods::search(Freeing rule, HeuristicContext& context) {
  const Problem& problem = context.problem;
  Record& record = records_[static_cast<int>(rule)];
  const std::int64_t left = context.budget.left();
  const std::vector<int> order = freeing_order(rule, context);
  std::vector<double> lower(context.global_lower.begin(), context.global_lower.end());
  std::vector<double> upper(context.global_upper.begin(), context.global_upper.end());
  const auto freed = static_cast<std::size_t>(std::ceil(record.free_share * std::ssize(order)));
  for (const int j : std::span(order).subspan(freed)) {
    if (best_[j] >= lower[j] && best_[j] <= upper[j]) lower[j] = upper[j] = best_[j];
  }

  const double before = context.incumbent.value();
  const std::int64_t wanted = std::max<std::int64_t>(
      kLeastSubMipWork,
      kSubMipWorkPerNonzero * (problem.rows.nonzeros() + problem.members.nonzeros()));
  const bool ended = context.sub_mip(lower, upper, std::min(wanted, context.budget.left()),
                                     name_of(Technique::AdaptiveNeighbourhoods));
  const bool improved = context.incumbent.value() < before;
  const double step = !ended ? 1 / kShareStep : improved ? 1 : kShareStep;
  record.free_share = std::clamp(step * record.free_share, kLeastFreeShare, kMostFreeShare);
  record.work += static_cast<double>(left - context.budget.left());
  record.successes += improved ? 1 : 0;
  return improved;
}

bool AdaptiveNeighbourhoods::run(HeuristicContext& context) {
  if (!context.sub_mip || context.incumbent.point().empty() || context.budget.left() < kLeastBudget)
    return false;
  for (int idle = 0; idle < kMostIdleSubMips && !context.budget.is_spent();) {
    observe(context);
    const auto due = std::ranges::min_element(
        records_, {}, [](const Record& record) { return record.work / (1 + record.successes); });
    idle = search(static_cast<Freeing>(due - records_.begin()), context) ? 0 : idle + 1;
  }
  return true;
}

}  // namespace

std::unique_ptr<Heuristic> make_adaptive_neighbourhoods() {
  return std::make_unique<AdaptiveNeighbourhoods>();
}

}  // namespace loxia
