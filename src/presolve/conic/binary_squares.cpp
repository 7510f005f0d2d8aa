#include <map>

#include "presolve/cone_ranges.hpp"
#include "presolve/reductions.hpp"
#include "presolve/squares.hpp"

// A member a z + b of a norm, with z binary, has the square b^2 + (a^2 + 2 a b) z.
namespace loxia::reduction {
namespace {

/// The most by which b^2 may exceed what is left of it at z = 1.
constexpr double kLargestSquareCancellation = 1e6;

bool is_binary_member(const Workspace& workspace, const Form& member) {
  return member.size() == 1 && workspace.column(member.entries[0].index).is_binary();
}

bool has_binary_member(const Workspace& workspace, const ConeBlock& block) {
  for (int k = block.cone->norm_heads(); k < block.size(); ++k) {
    const Line& member = workspace.line(block.first + k);
    if (member.size() == 1 && workspace.column(member.cells[0].index).is_binary()) return true;
  }
  return false;
}

// Under a constant head, those squares are linear terms of the other head.
bool linearize_squares(Workspace& workspace, int c) {
  Squares squares = as_squares(workspace, c);
  std::map<int, double> slopes;
  Form linear;
  const auto linearized = std::erase_if(squares.terms, [&](const Form& term) {
    if (!is_binary_member(workspace, term)) return false;
    const auto [z, a] = term.entries[0];
    const double b = term.constant;
    const double left = std::max((a + b) * (a + b), 2 * squares.scale);
    if (b * b > kLargestSquareCancellation * left) return false;
    slopes[z] = add_coefficients(slopes[z], a * add_coefficients(a, 2 * b));
    linear.constant += b * b;
    linear.noise +=
        product_round_off(b, b) + 2 * term.noise * std::max(std::abs(b), std::abs(a + b));
    return true;
  });
  if (linearized == 0) return false;
  for (const auto& [z, slope] : slopes) {
    if (slope != 0) linear.entries.push_back({z, slope});
  }
  squares.limit = squares.limit - 1 / (2 * squares.scale) * linear;
  workspace.remove_cone(c);
  add_squares(workspace, std::move(squares));
  return true;
}

// A member a z + b that changes sign between z = 0 and z = 1 is zero at some fractional z, where it
// adds nothing to the norm. For a binary its square is m + d l^2, where m is the smaller of its two
// squares, d is their difference, and l is z or 1 - z. The members sqrt(m) and sqrt(d) l take its
// place, and always add at least m.
bool lift_sign_changes(Workspace& workspace, int c) {
  const int heads = workspace.block(c).cone->norm_heads();
  std::vector<Form> members = workspace.members(c);
  double least = 0;
  for (Form& member : std::span(members).subspan(heads)) {
    if (!is_binary_member(workspace, member)) continue;
    const auto [z, a] = member.entries[0];
    const double at_zero = member.constant;
    const double at_one = add_coefficients(at_zero, a);
    if (at_zero * at_one >= 0) continue;
    const double slope = a * add_coefficients(a, 2 * at_zero);
    least += slope >= 0 ? at_zero * at_zero : at_one * at_one;
    member = std::sqrt(std::abs(slope)) * (slope >= 0 ? column_form(z) : Form{{{z, -1}}, 1});
  }
  if (least == 0) return false;
  members.push_back(constant_form(std::sqrt(least)));
  workspace.replace_cone(c, norm_cone(heads, static_cast<int>(members.size())), members);
  return true;
}

}  // namespace

int rewrite_binary_squares(Workspace& workspace, const Stop& stop) {
  int changed = 0;
  for (const int c : Polled(workspace.cones(), stop)) {
    const ConeBlock& block = workspace.block(c);
    if (block.cone->norm_heads() == 0 || !has_binary_member(workspace, block)) continue;
    changed += int{(bounds_squares(workspace, c) && linearize_squares(workspace, c)) ||
                   lift_sign_changes(workspace, c)};
  }
  return changed;
}

}  // namespace loxia::reduction
