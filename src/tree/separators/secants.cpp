#include <algorithm>
#include <cmath>

#include "support/tolerances.hpp"
#include "tree/separators/separator.hpp"

namespace loxia {
namespace {

constexpr int kLargestSecantCone = 3;
constexpr double kLeastSecantViolation = 1e-7;
// The slope is a difference of two values, each with this relative error.
constexpr double kSecantError = 1e-14;

// A small cone in which all members but one are functions of a single integer column bounds that
// member by a convex function of the integer. The secants between neighbouring integers give the
// convex hull, where tangents give only the function.
class SecantSeparator final : public Separator {
 public:
  explicit SecantSeparator(const Problem& problem);

  bool applies() const { return !terms_.empty(); }
  void separate(SeparationRound& round) override;

 private:
  struct IntegerTerm {
    const ConeBlock* block = nullptr;
    int column = 0;
    int member = 0;  ///< The one that is bounded.
    /// Its range with the column at `below` and at `below` + 1, as last computed.
    double below = kInfinity;
    Interval at_below;
    Interval at_above;
  };

  std::optional<IntegerTerm> detect(const ConeBlock& block, int member) const;
  Interval member_range(const IntegerTerm& term, double value) const;

  const Problem& problem_;
  std::vector<IntegerTerm> terms_;
};

SecantSeparator::SecantSeparator(const Problem& problem) : problem_(problem) {
  for (const ConeBlock& block : problem.cones) {
    if (block.size() > kLargestSecantCone || !block.cone->tightens_exactly()) continue;
    for (int member = 0; member < block.size(); ++member) {
      if (const std::optional<IntegerTerm> term = detect(block, member)) terms_.push_back(*term);
    }
  }
}

std::optional<SecantSeparator::IntegerTerm> SecantSeparator::detect(const ConeBlock& block,
                                                                    int member) const {
  int column = -1;
  for (int k = 0; k < block.size(); ++k) {
    if (k == member) continue;
    for (const Entry& e : problem_.members[block.first + k]) {
      if (!problem_.integer[e.index] || (column >= 0 && column != e.index)) return std::nullopt;
      column = e.index;
    }
  }
  if (column < 0 || problem_.members[block.first + member].empty()) return std::nullopt;
  return IntegerTerm{&block, column, member};
}

// Unbounded if the cone cannot hold at this value, so that no secant goes through it.
Interval SecantSeparator::member_range(const IntegerTerm& term, double value) const {
  Interval storage[kLargestSecantCone];
  const std::span ranges(storage, term.block->size());
  for (int k = 0; k < ranges.size(); ++k) {
    if (k == term.member) continue;
    const SparseView member = problem_.members[term.block->first + k];
    const Entry slope[] = {{0, member.empty() ? 0 : member[0].value}};
    ranges[k] = safe_activity_range(slope, problem_.member_constant[term.block->first + k],
                                    {&value, 1}, {&value, 1});
  }
  term.block->cone->tighten(ranges);
  const bool empty = std::ranges::any_of(ranges, [](Interval range) {
    return range.lower > range.upper + tolerance::kCancellation * std::abs(range.upper);
  });
  return empty ? Interval{} : ranges[term.member];
}

void SecantSeparator::separate(SeparationRound& round) {
  const OuterLp& lp = round.lp;
  const std::span<const double> x = round.x;
  for (IntegerTerm& term : terms_) {
    const int j = term.column;
    const double below = std::min(std::floor(x[j]), lp.global_upper()[j] - 1);
    if (below != term.below) {
      term.below = below;
      term.at_below = member_range(term, below);
      term.at_above = member_range(term, below + 1);
    }
    const SparseView member = problem_.members[term.block->first + term.member];
    const double constant = problem_.member_constant[term.block->first + term.member];
    const double y = dot(member, x) + constant;
    // sign * member >= f(below) + slope (x - below), with f convex.
    for (const double sign : {1.0, -1.0}) {
      const double start = sign > 0 ? term.at_below.lower : -term.at_below.upper;
      const double slope = (sign > 0 ? term.at_above.lower : -term.at_above.upper) - start;
      if (!std::isfinite(slope)) continue;
      const double violation = start + slope * (x[j] - below) - sign * y;
      if (violation <= kLeastSecantViolation * std::max(1.0, std::abs(slope))) continue;
      // The error of the slope grows with the distance from `below`.
      const double range = lp.global_upper()[j] - lp.global_lower()[j];
      const double steps = 1 + std::abs(below) + (range < tolerance::kHugeBound ? range : 0);
      const double error =
          kSecantError * (std::abs(start) * steps + std::abs(slope * below) + std::abs(constant));
      Cut cut{{}, start - slope * below - sign * constant - error};
      for (const Entry& e : member) cut.entries.push_back({e.index, sign * e.value});
      auto place = std::ranges::lower_bound(cut.entries, j, {}, &Entry::index);
      if (place == cut.entries.end() || place->index != j)
        place = cut.entries.insert(place, {j, 0});
      place->value -= slope;
      if (place->value == 0) cut.entries.erase(place);
      round.cuts.push_back(std::move(cut));
    }
  }
  round.work += 25 * std::ssize(terms_);
}

}  // namespace

std::unique_ptr<Separator> make_secants(const Problem& problem) {
  auto separator = std::make_unique<SecantSeparator>(problem);
  return separator->applies() ? std::move(separator) : nullptr;
}

}  // namespace loxia
