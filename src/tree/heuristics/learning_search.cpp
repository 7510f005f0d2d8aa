#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "tree/heuristics/heuristic.hpp"

namespace loxia {
namespace {

constexpr int kDeadEndsPerRestart = 100;
// A call ends after this much work for each nonzero, so that a small model soon gets its tree.
constexpr std::int64_t kCallWorkPerNonzero = 20'000;
// Propagation finds dead ends far faster than solves at leaves do. So the more of its work goes
// into those, the smaller is its share.
constexpr double kLeastLearningShare = 0.01;
constexpr double kMostLearningShare = 0.15;
constexpr double kLeafPenalty = 10;

// A search for any point, as in a satisfiability solver. It tightens one bound at a time and
// propagates, and solves the relaxation only once every integer is fixed. Each dead end leaves a
// nogood, and the columns that were to blame go first from then on. A column takes the value that
// it had last, so a step back loses only what the dead end has refuted.
class LearningSearch final : public Heuristic {
 public:
  HeuristicShare share() const override {
    return {kLeastLearningShare + kMostLearningShare * (1 + work_ - leaf_work_) /
                                      (1 + work_ + kLeafPenalty * leaf_work_),
            0};
  }
  bool run(HeuristicContext& context) override;

 private:
  struct Decision {
    int mark = 0;
    BoundChange change;
  };

  void start(HeuristicContext& context);
  void number_queue();
  void promote(std::span<const int> columns, const Domain& domain);
  std::optional<BoundChange> decide(HeuristicContext& context);
  /// Keeps only this many decisions.
  void backtrack(Propagation& propagation, std::size_t decisions);
  /// Steps back until the domain holds. False if no decision is left to undo.
  bool recover(Propagation& propagation);

  std::vector<double> wanted_;  ///< By column.
  /// The integers, with the next to decide last. One that moves to the end leaves -1 behind.
  std::vector<int> queue_;
  std::vector<int> place_;  ///< In `queue_`, by column.
  int unseen_ = 0;          ///< The columns from it on in `queue_` are fixed.
  std::vector<int> promoted_;
  std::vector<Decision> decisions_;
  int dead_ends_ = 0;
  double work_ = 0;  ///< Of all calls.
  double leaf_work_ = 0;
};

void LearningSearch::backtrack(Propagation& propagation, std::size_t decisions) {
  if (decisions >= decisions_.size()) return;
  const Domain& domain = propagation.domain();
  const int mark = decisions_[decisions].mark;
  for (const Domain::Step& step : domain.trail().subspan(mark)) {
    const int j = step.change.column;
    wanted_[j] = std::max(domain.lower()[j], std::min(wanted_[j], domain.upper()[j]));
    unseen_ = std::max(unseen_, place_[j] + 1);
  }
  propagation.backtrack(mark);
  decisions_.resize(decisions);
}

// Among equals, large values go first: a one settles more than a zero.
void LearningSearch::start(HeuristicContext& context) {
  const Propagation& propagation = context.propagation;
  wanted_.assign(context.x.begin(), context.x.end());
  queue_.assign(propagation.domain().integers().begin(), propagation.domain().integers().end());
  std::ranges::stable_sort(queue_, {}, [&](int j) {
    return std::pair(propagation.blame({j, false}) + propagation.blame({j, true}), wanted_[j]);
  });
  place_.assign(wanted_.size(), -1);
  number_queue();
  decisions_.clear();
  context.budget.charge(150 * std::ssize(queue_));
}

void LearningSearch::number_queue() {
  for (int k = 0; k < std::ssize(queue_); ++k) place_[queue_[k]] = k;
  unseen_ = static_cast<int>(queue_.size());
}

// The columns keep their order among themselves.
void LearningSearch::promote(std::span<const int> columns, const Domain& domain) {
  promoted_.assign(columns.begin(), columns.end());
  std::ranges::sort(promoted_, {}, [&](int j) { return place_[j]; });
  for (const int j : promoted_) {
    queue_[std::exchange(place_[j], static_cast<int>(queue_.size()))] = -1;
    queue_.push_back(j);
  }
  if (queue_.size() > 2 * domain.integers().size()) {
    std::erase(queue_, -1);
    number_queue();
  }
}

std::optional<BoundChange> LearningSearch::decide(HeuristicContext& context) {
  const Domain& domain = context.propagation.domain();
  std::int64_t work = 100;
  for (; unseen_ > 0 && (queue_[unseen_ - 1] < 0 || domain.is_fixed(queue_[unseen_ - 1]));
       --unseen_)
    work += 2;
  context.budget.charge(work);
  if (unseen_ == 0) return std::nullopt;
  const int j = queue_[unseen_ - 1];
  const double value = std::clamp(std::round(wanted_[j]), domain.lower()[j], domain.upper()[j]);
  return BoundChange{j, value == domain.lower()[j], value};
}

// With a nogood, it goes back to where all but the first of its bounds came to hold, and the nogood
// then tightens the domain by itself. Without one, the last decision is turned round.
bool LearningSearch::recover(Propagation& propagation) {
  const Domain& domain = propagation.domain();
  while (!decisions_.empty()) {
    ++dead_ends_;
    const std::span<const BoundChange> lesson = propagation.lesson();
    const BoundChange last = decisions_.back().change;
    std::size_t kept = decisions_.size() - 1;
    if (!lesson.empty()) {
      promote(propagation.involved(), domain);
      int latest = -1;
      for (const BoundChange bound : lesson.subspan(1))
        latest = std::max(latest, domain.latest_step(bound.side()));
      while (kept > 0 && decisions_[kept - 1].mark > latest) --kept;
    }
    backtrack(propagation, kept);
    unseen_ = static_cast<int>(queue_.size());
    if (lesson.empty() ? propagation.apply(last.opposite()) : propagation.propagate()) return true;
  }
  return false;
}

// Whether the fixed integers give a point.
bool completes(HeuristicContext& context) {
  const Domain& domain = context.propagation.domain();
  Evaluation leaf;
  context.relaxation.solve(domain, kInfinity, Effort::Dive, leaf);
  if (leaf.outcome == Outcome::Pruned) {
    context.propagation.learn_from(leaf.proof, kInfinity);
    return false;
  }
  context.finish(domain.lower(), name_of(Technique::LearningSearch));
  return context.incumbent.value() < kInfinity;
}

bool LearningSearch::run(HeuristicContext& context) {
  if (context.incumbent.value() < kInfinity) return false;
  Propagation& propagation = context.propagation;
  const Domain& domain = propagation.domain();
  start(context);

  const std::int64_t first_left = context.budget.left();
  const std::int64_t least_left =
      first_left - kCallWorkPerNonzero * context.problem.rows.nonzeros();
  propagation.learn_freely(true);
  while (!context.budget.is_spent() && context.budget.left() > least_left) {
    if (dead_ends_ >= kDeadEndsPerRestart) {
      backtrack(propagation, 0);
      dead_ends_ = 0;
    }
    const std::optional<BoundChange> change = decide(context);
    if (change) decisions_.push_back({domain.mark(), *change});
    if (change && propagation.apply(*change)) continue;
    if (!change) {
      const std::int64_t left = context.budget.left();
      if (completes(context)) break;
      leaf_work_ += static_cast<double>(left - context.budget.left());
    }
    if (!recover(propagation)) break;
  }
  work_ += static_cast<double>(first_left - context.budget.left());
  propagation.learn_freely(false);
  return true;
}

}  // namespace

std::unique_ptr<Heuristic> make_learning_search() { return std::make_unique<LearningSearch>(); }

}  // namespace loxia
