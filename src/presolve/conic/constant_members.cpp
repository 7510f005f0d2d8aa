#include "presolve/cone_ranges.hpp"
#include "presolve/reductions.hpp"

namespace loxia::reduction {
namespace {

/// A constant head takes in the constants of its norm only if this share of it is left.
constexpr double kLeastHeadLeft = 1e-6;

// Moves the square of a constant member into the heads, where one of them is constant.
bool absorb_into_heads(std::span<Form> heads, double square) {
  if (heads.size() == 1) {
    const double r = heads[0].constant;
    if (!heads[0].is_constant() || r <= 0 || r * r - square < kLeastHeadLeft * r * r) return false;
    heads[0].constant = std::sqrt(r * r - square);
    return true;
  }
  for (const int k : {0, 1}) {
    const double s = heads[k].constant;
    if (!heads[k].is_constant() || s <= 0 || square > 2 * s / kLeastHeadLeft) continue;
    heads[1 - k].constant = add_constants(heads[1 - k].constant, -square / (2 * s));
    return true;
  }
  return false;
}

bool merge_constants(Workspace& workspace, int c) {
  const ConeBlock& block = workspace.block(c);
  const int heads = head_count(*block.cone);
  if (heads == 0) return false;
  int constants = 0;
  bool constant_head = false;
  for (int k = 0; k < block.size(); ++k) {
    if (!workspace.line(block.first + k).cells.empty()) continue;
    constant_head = constant_head || k < heads;
    constants += int{k >= heads};
  }
  if (constants < (constant_head ? 1 : 2)) return false;

  std::vector<Form> members;
  double square = 0;
  for (Form& member : workspace.members(c)) {
    if (members.size() >= heads && member.is_constant()) {
      square += member.constant * member.constant;
    } else {
      members.push_back(std::move(member));
    }
  }
  // With nothing else in the norm, the cone is better left to become a row.
  if (members.size() == heads || !absorb_into_heads(std::span(members).first(heads), square)) {
    if (constants == 1) return false;
    members.push_back(constant_form(std::sqrt(square)));
  }
  workspace.replace_cone(c, norm_cone(heads, static_cast<int>(members.size())), members);
  return true;
}

}  // namespace

int merge_constant_members(Workspace& workspace, const Stop& /*stop*/) {
  int merged = 0;
  for (const int c : workspace.cones()) merged += int{merge_constants(workspace, c)};
  return merged;
}

}  // namespace loxia::reduction
