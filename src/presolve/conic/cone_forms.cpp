#include <numbers>

#include "presolve/proportional.hpp"
#include "presolve/reductions.hpp"

// One set can be written with several cones. Each gets the form with the fewest nonzeros, in which
// the other reductions recognise it.
namespace loxia::reduction {
namespace {

// r^2 - t^2 = 2 ((r + t) / 2) (r - t), which is shorter if columns cancel.
bool second_order_to_rotated(Workspace& workspace, int c) {
  const ConeBlock& block = workspace.block(c);
  const Line& head = workspace.line(block.first);
  if (block.size() <= 2) return false;
  for (const Cell& cell : head.cells) {
    for (const Cell& use : workspace.column(cell.index).cells) {
      if (workspace.line(use.index).cone != c || use.index == block.first) continue;
      if (add_coefficients(std::abs(use.value), -std::abs(cell.value)) != 0) continue;
      const Form r = workspace.form(block.first);
      const Form t = workspace.form(use.index);
      if ((r + t).size() + (r - t).size() >= r.size() + t.size()) continue;
      std::vector<Form> members = workspace.members(c);
      members[use.index - block.first] = members[1];
      members[0] = 0.5 * (r + t);
      members[1] = r - t;
      workspace.replace_cone(c, rotated_cone(block.size()), members);
      return true;
    }
  }
  return false;
}

// With s = k r, 2 r s is the square of sqrt(2 k) r.
bool rotated_to_second_order(Workspace& workspace, int c) {
  const ConeBlock& block = workspace.block(c);
  if (workspace.line(block.first).size() != workspace.line(block.first + 1).size()) return false;
  const Form r = workspace.form(block.first);
  const double ratio = proportion(homogenized(r), homogenized(workspace.form(block.first + 1)));
  if (ratio <= 0) return false;
  std::vector<Form> members = workspace.members(c);
  members.erase(members.begin());
  members[0] = std::sqrt(2 * ratio) * r;
  workspace.replace_cone(c, second_order_cone(block.size() - 1), members);
  return true;
}

bool normalize_cone(Workspace& workspace, int c) {
  const Cone& cone = *workspace.block(c).cone;
  if (cone.kind() == ConeKind::SecondOrder) return second_order_to_rotated(workspace, c);
  if (cone.kind() == ConeKind::RotatedSecondOrder) return rotated_to_second_order(workspace, c);
  const bool is_square_root = cone.kind() == ConeKind::Power && cone.exponent() == 0.5;
  if (!is_square_root && !(cone.kind() == ConeKind::Psd && cone.size() == 3)) return false;
  std::vector<Form> members = workspace.members(c);
  if (is_square_root) {
    members[2] = std::numbers::sqrt2 * members[2];
  } else {
    std::swap(members[1], members[2]);
  }
  workspace.replace_cone(c, rotated_cone(3), members);
  return true;
}

}  // namespace

int normalize_cones(Workspace& workspace, const Stop& /*stop*/) {
  int changed = 0;
  for (const int c : workspace.cones()) changed += int{normalize_cone(workspace, c)};
  return changed;
}

}  // namespace loxia::reduction
