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
  if (block.size() <= 2) return false;
  const auto cancels = [&](const Cell& cell) {
    const double in_head = workspace.coefficient(block.first, cell.index);
    return add_coefficients(std::abs(in_head), -std::abs(cell.value)) == 0;
  };
  for (int k = 1; k < block.size(); ++k) {
    if (std::ranges::none_of(workspace.line(block.first + k).cells, cancels)) continue;
    const Form r = workspace.form(block.first);
    const Form t = workspace.form(block.first + k);
    if ((r + t).size() + (r - t).size() >= r.size() + t.size()) continue;
    std::vector<Form> members = workspace.members(c);
    members[k] = members[1];
    members[0] = 0.5 * (r + t);
    members[1] = r - t;
    workspace.replace_cone(c, rotated_cone(block.size()), members);
    return true;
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

int normalize_cones(Workspace& workspace, const Stop& stop) {
  int changed = 0;
  for (const int c : Polled(workspace.cones(), stop)) changed += int{normalize_cone(workspace, c)};
  return changed;
}

}  // namespace loxia::reduction
