#include "presolve/squares.hpp"

#include "presolve/cone_ranges.hpp"
#include "presolve/elimination.hpp"

namespace loxia::reduction {
namespace {

/// Dividing by a smaller head would spoil the scale of the other.
constexpr double kSmallestConstantHead = 1e-6;

// The position of a positive constant head, or -1.
int constant_head(const Workspace& workspace, int c) {
  const ConeBlock& block = workspace.block(c);
  for (int k = 0; k < block.cone->norm_heads(); ++k) {
    const Line& head = workspace.line(block.first + k);
    if (head.cells.empty() && head.constant >= kSmallestConstantHead) return k;
  }
  return -1;
}

}  // namespace

bool bounds_squares(const Workspace& workspace, int c) { return constant_head(workspace, c) >= 0; }

Squares as_squares(const Workspace& workspace, int c) {
  std::vector<Form> members = workspace.members(c);
  const int heads = workspace.block(c).cone->norm_heads();
  const int k = constant_head(workspace, c);
  Squares squares{{}, members[k].constant, heads == 1 ? 0.5 * members[0] : members[1 - k]};
  members.erase(members.begin(), members.begin() + heads);
  squares.terms = std::move(members);
  return squares;
}

void add_squares(Workspace& workspace, Squares squares) {
  if (squares.terms.empty()) {
    workspace.add_row(squares.limit, {0, kInfinity});
    return;
  }
  std::vector<Form> members{constant_form(squares.scale),
                            short_member(workspace, std::move(squares.limit))};
  for (Form& term : squares.terms) members.push_back(short_member(workspace, std::move(term)));
  workspace.add_cone(rotated_cone(static_cast<int>(members.size())), members);
}

}  // namespace loxia::reduction
