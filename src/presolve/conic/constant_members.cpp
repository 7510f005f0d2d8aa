#include "presolve/cone_ranges.hpp"
#include "presolve/reductions.hpp"

namespace loxia::reduction {
namespace {

/// A constant head takes in the constants of its norm only if this share of it is left.
constexpr double kLeastHeadLeft = 1e-6;

// Moves the square of a constant member into the heads, where one of them is constant.
bool absorb_into_heads(std::span<Form> heads, double square, double square_noise) {
  if (heads.size() == 1) {
    const double r = heads[0].constant;
    if (!heads[0].is_constant() || r <= 0 || r * r - square < kLeastHeadLeft * r * r) return false;
    heads[0].constant = std::sqrt(r * r - square);
    heads[0].noise =
        (r * heads[0].noise + square_noise + sum_noise(r * r, -square)) / heads[0].constant;
    return true;
  }
  for (const int k : {0, 1}) {
    const double s = heads[k].constant;
    if (!heads[k].is_constant() || s <= 0 || square > 2 * s / kLeastHeadLeft) continue;
    const double noise = (square_noise + square * heads[k].noise / s) / (2 * s);
    heads[1 - k] = heads[1 - k] - Form{{}, square / (2 * s), noise};
    return true;
  }
  return false;
}

bool merge_constants(Workspace& workspace, int c) {
  const ConeBlock& block = workspace.block(c);
  const int heads = block.cone->norm_heads();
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
  double square_noise = 0;
  double tail_noise = 0;
  for (Form& member : workspace.members(c)) {
    if (members.size() >= heads && member.is_constant()) {
      square += member.constant * member.constant;
      square_noise += 2 * std::abs(member.constant) * member.noise;
      tail_noise += member.noise;
    } else {
      members.push_back(std::move(member));
    }
  }
  // With nothing else in the norm, the cone is better left to become a row.
  if (members.size() == heads ||
      !absorb_into_heads(std::span(members).first(heads), square, square_noise)) {
    if (constants == 1) return false;
    members.push_back({{}, std::sqrt(square), tail_noise});
  }
  workspace.replace_cone(c, norm_cone(heads, static_cast<int>(members.size())), members);
  return true;
}

}  // namespace

int merge_constant_members(Workspace& workspace, const Stop& stop) {
  int merged = 0;
  for (const int c : Polled(workspace.cones(), stop)) merged += int{merge_constants(workspace, c)};
  return merged;
}

}  // namespace loxia::reduction
