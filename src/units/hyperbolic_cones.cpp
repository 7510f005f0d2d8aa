#include "units/hyperbolic_cones.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <utility>

#include "support/long_work.hpp"

namespace loxia {
namespace {

/// Two coefficients count as cancelling if they leave less than this share of the first.
constexpr double kCancellingShare = 1e-3;
/// What they leave is dropped as round-off if it is under this share.
constexpr double kLastBits = 5e-16;
/// Stands for the constant among the entries of a line, after all columns.
constexpr int kConstantIndex = std::numeric_limits<int>::max();

using Definition = HyperbolicCones::Definition;

// One way to write a member: as given, or with its variable replaced by that variable's definition.
struct Spelling {
  std::vector<Entry> entries;
  Definition definition;
};

// scale * (a + sign * b). Counts the coefficients that cancel.
std::vector<Entry> combined(SparseView a, double sign, SparseView b, double scale, int& cancelled) {
  std::vector<Entry> sum;
  merge_rows(a, b, [&](int column, double first, double second) {
    const double value = first + sign * second;
    cancelled += static_cast<int>(std::abs(value) <= kCancellingShare * std::abs(first));
    if (std::abs(value) > kLastBits * std::abs(first)) sum.push_back({column, scale * value});
  });
  return sum;
}

class Speller {
 public:
  explicit Speller(const Problem& problem)
      : problem_(problem), equation_(problem.column_count(), kNoEquation) {
    for (int i = 0; i < problem.rows.size(); ++i) {
      if (problem.row_lower[i] != problem.row_upper[i]) continue;
      for (const Entry& e : problem.rows[i])
        equation_[e.index] = equation_[e.index] == kNoEquation ? i : kManyEquations;
    }
    // An equation over many members, such as a budget, defines none of them.
    std::vector<int> members_in(problem.rows.size());
    for (int k = 0; k < problem.members.size(); ++k) {
      if (const int row = equation_of(k); row >= 0) ++members_in[row];
    }
    for (int& row : equation_) {
      if (row >= 0 && members_in[row] > kMostMembersInDefinition) row = kManyEquations;
    }
  }

  Spelling as_given(int member) const {
    const SparseView entries = problem_.members[member];
    Spelling spelling{{entries.begin(), entries.end()}};
    if (const double constant = problem_.member_constant[member]; constant != 0)
      spelling.entries.push_back({kConstantIndex, constant});
    return spelling;
  }

  /// The definition of a member that is one variable, if that has one.
  Spelling defined(int member) const {
    Spelling spelling = as_given(member);
    const int row = equation_of(member);
    if (row < 0) return spelling;
    const auto [column, value] = problem_.members[member][0];
    std::vector<Entry> miss(problem_.rows[row].begin(), problem_.rows[row].end());
    const double factor = value / std::ranges::find(miss, column, &Entry::index)->value;
    if (problem_.row_lower[row] != 0) miss.push_back({kConstantIndex, -problem_.row_lower[row]});
    int cancelled = 0;
    return {combined(spelling.entries, -factor, miss, 1, cancelled), {row, factor}};
  }

 private:
  static constexpr int kNoEquation = -1;
  static constexpr int kManyEquations = -2;
  static constexpr int kMostMembersInDefinition = 4;

  int equation_of(int member) const {
    const SparseView entries = problem_.members[member];
    const bool is_one_variable = entries.size() == 1 && problem_.member_constant[member] == 0 &&
                                 !problem_.integer[entries[0].index];
    return is_one_variable ? equation_[entries[0].index] : kNoEquation;
  }

  const Problem& problem_;
  std::vector<int> equation_;
};

using Spell = Spelling (Speller::*)(int) const;
constexpr std::pair<Spell, Spell> kSpellers[] = {{&Speller::as_given, &Speller::as_given},
                                                 {&Speller::defined, &Speller::defined},
                                                 {&Speller::defined, &Speller::as_given},
                                                 {&Speller::as_given, &Speller::defined}};

struct Heads {
  std::vector<Entry> first;
  std::vector<Entry> second;
};

// The heads (r + u) / 2 and r - u of the rotated cone. Nothing if the rewrite does not pay: if no
// coefficient cancels, or if the heads have more entries than r and u.
std::optional<Heads> rotated_heads(const Spelling& r, const Spelling& u) {
  if (r.entries.size() > 2 * u.entries.size() + 1) return std::nullopt;
  int cancelled = 0;
  Heads heads{combined(r.entries, 1, u.entries, 0.5, cancelled),
              combined(r.entries, -1, u.entries, 1, cancelled)};
  const auto length = [](SparseView line) {
    return std::ranges::count_if(line, [](Entry e) { return e.index != kConstantIndex; });
  };
  const bool is_longer =
      length(heads.first) + length(heads.second) > length(r.entries) + length(u.entries);
  return cancelled == 0 || is_longer ? std::nullopt : std::optional(std::move(heads));
}

void add_spelled_member(std::vector<Entry> entries, Problem& problem) {
  double constant = 0;
  if (!entries.empty() && entries.back().index == kConstantIndex) {
    constant = entries.back().value;
    entries.pop_back();
  }
  problem.add_member(entries, constant);
}

}  // namespace

HyperbolicCones::HyperbolicCones(Problem& problem) {
  const Speller speller(problem);
  Problem rewritten;
  for (const ConeBlock& block : problem.cones) {
    const auto copy_member = [&](int k) {
      rewritten.add_member(problem.members[block.first + k],
                           problem.member_constant[block.first + k]);
    };
    std::optional<Heads> heads;
    const bool is_candidate = block.cone->kind() == ConeKind::SecondOrder && block.size() > 2;
    for (const auto& [spell_head, spell_tail] : kSpellers) {
      if (!is_candidate || heads) break;
      const Spelling r = (speller.*spell_head)(block.first);
      for (int k = 1; k < block.size() && !heads; ++k) {
        const Spelling u = (speller.*spell_tail)(block.first + k);
        heads = rotated_heads(r, u);
        WorkWatch::count(30 * std::ssize(u.entries));
        if (heads) rewrites_.push_back({block.first, k, r.definition, u.definition});
      }
    }
    rewritten.add_cone(heads ? rotated_cone(block.size()) : block.cone);
    if (heads) {
      add_spelled_member(std::move(heads->first), rewritten);
      add_spelled_member(std::move(heads->second), rewritten);
    }
    for (int k = heads ? 2 : 0; k < block.size(); ++k)
      copy_member(heads && k == rewrites_.back().partner ? 1 : k);
  }
  problem.members = std::move(rewritten.members);
  problem.member_constant = std::move(rewritten.member_constant);
  problem.cones = std::move(rewritten.cones);
}

void HyperbolicCones::restore(std::span<double> rows, std::span<double> members) const {
  for (const auto& [first, partner, head, tail] : rewrites_) {
    const std::span<double> z = members.subspan(first);
    const double on_head = z[0] / 2 + z[1];
    const double on_tail = z[0] / 2 - z[1];
    z[0] = on_head;
    z[1] = z[partner];
    z[partner] = on_tail;
    if (head.row >= 0) rows[head.row] -= head.factor * on_head;
    if (tail.row >= 0) rows[tail.row] -= tail.factor * on_tail;
  }
}

}  // namespace loxia
