#include "tree/propagation/propagation.hpp"

#include <algorithm>

namespace loxia {
namespace {

constexpr int kThoroughPasses = 5;
constexpr int kConePasses = 3;
constexpr std::int64_t kInitialConeCredit = 3'000'000;
constexpr std::int64_t kConeCreditPerSuccess = 100'000;

// Finds the bounds that hold everywhere, and returns the domain.
const Domain& propagate_thoroughly(const Problem& problem, Domain& domain, ConePropagator& cones) {
  RowPropagator rows(problem, domain, true);
  for (int pass = 0; pass < kThoroughPasses; ++pass) {
    rows.propagate(domain);
    cones.propagate(domain);
  }
  return domain;
}

int integer_changes_since(const Domain& domain, int mark) {
  return static_cast<int>(std::ranges::count_if(
      domain.trail().subspan(mark),
      [&](const Domain::Step& step) { return domain.is_integer(step.change.column); }));
}

}  // namespace

Propagation::Propagation(const Problem& problem, const TechniqueContext& solve)
    : work_(solve.work),
      enabled_(solve.techniques.enabled(Technique::Propagation)),
      row_counter_(solve.statistics.counter("propagation", "rows")),
      cone_counter_(solve.statistics.counter("propagation", "cones")),
      domain_(problem),
      cones_(problem),
      rows_(problem, enabled_ ? propagate_thoroughly(problem, domain_, cones_) : domain_, false),
      cone_credit_(problem.cones.empty() ? 0 : kInitialConeCredit) {}

void Propagation::propagate_cones() {
  const Timed timed(cone_counter_);
  const int start = domain_.mark();
  std::int64_t work = 0;
  for (int pass = 0; pass < kConePasses && !domain_.is_empty(); ++pass) {
    const int before = domain_.mark();
    work += cones_.propagate(domain_);
    if (domain_.mark() == before) break;
    work += rows_.propagate(domain_);
  }
  const int found = integer_changes_since(domain_, start) + static_cast<int>(domain_.is_empty());
  cone_counter_.successes += found;
  cone_credit_ += (found > 0 ? kConeCreditPerSuccess : 0) - work;
  work_ += work;
}

bool Propagation::propagate() {
  if (!enabled_ || domain_.is_empty()) return !domain_.is_empty();
  {
    const Timed timed(row_counter_);
    const int start = domain_.mark();
    work_ += rows_.propagate(domain_);
    row_counter_.successes += domain_.mark() - start;
  }
  if (cone_credit_ > 0 && !domain_.is_empty()) propagate_cones();
  return !domain_.is_empty();
}

bool Propagation::apply(BoundChange change) {
  domain_.tighten(change);
  return propagate();
}

void Propagation::backtrack(int mark) {
  rows_.retract(domain_, mark);
  cones_.retract(mark);
  domain_.undo(mark);
}

}  // namespace loxia
