#include <algorithm>

#include "presolve/conic/psd_matrix.hpp"
#include "presolve/proportional.hpp"
#include "presolve/reductions.hpp"

// Columns whose coefficient matrices are multiples of each other enter the PSD cones only through
// one sum, as the sizes that a bar can have do through its area. A new column for that sum shrinks
// the dense part of the Newton equations, and every cut.
namespace loxia::reduction {
namespace {

/// The new equations pay if they take this many columns out of the cones, and this share of all.
constexpr int kLeastColumnsSaved = 8;
constexpr double kLeastShareSaved = 0.25;

// For each column, its entries in all PSD cones, by line.
SparseRows psd_parts(const Workspace& workspace) {
  SparseRows by_line;
  for (int i = 0; i < workspace.line_count(); ++i) {
    const Line& line = workspace.line(i);
    if (is_psd(workspace, line.cone)) {
      for (const Cell& cell : line.cells) by_line.push(cell.index, cell.value);
    }
    by_line.end_row();
  }
  return by_line.transposed(workspace.column_count());
}

void replace_by_sum(Workspace& workspace, const SparseRows& parts,
                    std::span<const Multiple> group) {
  const Multiple largest = largest_multiple(group);
  const int sum = workspace.add_column();
  Form definition = column_form(sum, -1);
  for (const auto [column, ratio] : group) {
    definition = definition + column_form(column, ratio / largest.ratio);
    for (const Entry& e : parts[column]) workspace.set_coefficient(e.index, column, 0);
  }
  for (const Entry& e : parts[largest.vector]) workspace.set_coefficient(e.index, sum, e.value);
  workspace.add_row(definition, {0, 0});
}

}  // namespace

int merge_psd_columns(Workspace& workspace, const Stop& /*stop*/) {
  if (std::ranges::none_of(workspace.cones(), [&](int c) { return is_psd(workspace, c); }))
    return 0;
  const SparseRows parts = psd_parts(workspace);
  const auto groups = proportional_groups(parts, kWrittenAccuracy);
  int columns = 0;
  for (int j = 0; j < parts.size(); ++j) columns += int{!parts[j].empty()};
  int saved = 0;
  for (const auto& group : groups) saved += static_cast<int>(group.size()) - 1;
  if (saved < kLeastColumnsSaved || saved < kLeastShareSaved * columns) return 0;
  for (const auto& group : groups) replace_by_sum(workspace, parts, group);
  return saved;
}

}  // namespace loxia::reduction
