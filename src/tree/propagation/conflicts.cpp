#include "tree/propagation/conflicts.hpp"

#include <algorithm>

namespace loxia {
namespace {

constexpr std::int64_t kMostConflictNonzeros = 6000;
constexpr int kMostConflicts = 200;
// Propagating conflicts may take this share of all work.
constexpr double kConflictWorkShare = 0.08;

}  // namespace

Conflicts::Conflicts(const TechniqueContext& solve)
    : work_(solve.work),
      enabled_(solve.techniques.enabled(Technique::Conflicts)),
      counter_(solve.statistics.counter("propagation", name_of(Technique::Conflicts))) {}

void Conflicts::add(const DualProof& proof) {
  if (!enabled_ || !proof.exists()) return;
  nonzeros_ += std::ssize(proof.terms);
  conflicts_.push_back({proof, ++clock_});
  while (nonzeros_ > kMostConflictNonzeros || conflicts_.size() > kMostConflicts) {
    const auto stalest = std::ranges::min_element(conflicts_, {}, &Conflict::last_used);
    nonzeros_ -= std::ssize(stalest->proof.terms);
    std::iter_swap(stalest, conflicts_.end() - 1);
    conflicts_.pop_back();
  }
}

void Conflicts::propagate(Domain& domain, double limit) {
  if (conflicts_.empty() ||
      static_cast<double>(own_work_) > kConflictWorkShare * static_cast<double>(work_))
    return;
  const Timed timed(counter_);
  for (Conflict& conflict : conflicts_) {
    const DualProof& proof = conflict.proof;
    const double room = (proof.is_ray ? 0 : limit) - proof.constant;
    if (room == kInfinity) continue;
    const int mark = domain.mark();
    domain.enforce(proof.terms, 1, room);
    if (domain.mark() == mark && !domain.is_empty()) continue;
    conflict.last_used = ++clock_;
    ++counter_.successes;
    if (domain.is_empty()) break;
  }
  own_work_ += 3 * nonzeros_;
  work_ += 3 * nonzeros_;
}

}  // namespace loxia
