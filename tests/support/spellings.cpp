#include "support/spellings.hpp"

#include <algorithm>

#include "support/sketch.hpp"

namespace loxia::test {
namespace {

// Whether a + b has an entry to which both contribute, and so may lose the smaller one.
bool share_an_entry(const Affine& a, const Affine& b) {
  return (a.constant != 0 && b.constant != 0) || std::ranges::any_of(a.terms, [&](Term term) {
           return std::ranges::count(b.terms, term.variable, &Term::variable) > 0;
         });
}

}  // namespace

void spell_rotated_as_norms(Draft& draft) {
  for (ConeConstraint& cone : draft.cones) {
    if (cone.kind != ConeKind::RotatedSecondOrder) continue;
    std::vector<Affine>& y = cone.members;
    const Affine s = share_an_entry(y[0], y[1]) ? draft.named(y[1]) : y[1];
    for (Affine& member : y) member = 2 * member;
    y[1] = y[0] - s;
    y[0] = y[0] + s;
    cone.kind = ConeKind::SecondOrder;
  }
}

void spell_symmetry_as_equations(Draft& draft) {
  for (ConeConstraint& cone : draft.cones) {
    if (cone.kind != ConeKind::Psd) continue;
    auto entry = cone.members.begin();
    for (int i = 0; entry != cone.members.end(); ++i) {
      for (int j = 0; j < i; ++j, ++entry) {
        const Affine below = draft.named(*entry);
        const Affine above = draft.named(*entry);
        draft.rows.push_back({(below - above).terms, 0, 0});
        *entry = 0.5 * (below + above);
      }
      *entry = draft.named(*entry);
      ++entry;
    }
  }
}

void name_members(Draft& draft, Random& random) {
  for (ConeConstraint& cone : draft.cones) {
    for (Affine& member : cone.members) {
      if (random.chance(0.8)) member = draft.named(member);
    }
  }
}

void spell_bounds_as_rows(Draft& draft) {
  for (int j = 0; j < draft.variables.size(); ++j) {
    Variable& variable = draft.variables[j];
    if (variable.lower > -kInfinity) draft.rows.push_back({{{j, -1}}, -kInfinity, -variable.lower});
    if (variable.upper < kInfinity) draft.rows.push_back({{{j, 1}}, -kInfinity, variable.upper});
    variable.lower = -kInfinity;
    variable.upper = kInfinity;
  }
}

}  // namespace loxia::test
