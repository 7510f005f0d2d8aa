#include "presolve/reductions.hpp"

// A row is dominated if a multiple of another row and the bounds add up to it. The multiple tried
// is the one that cancels the shortest continuous column of that other row.
namespace loxia::reduction {
namespace {

/// Work per nonzero for one pass.
constexpr std::int64_t kDominationEffort = 60;
/// A violation of the row that stays grows by the multiple in the row that goes.
constexpr double kLargestDominatingMultiple = 16;

const Cell& pivot_cell(const Workspace& workspace, const Line& row) {
  return *std::min_element(row.cells.begin(), row.cells.end(), [&](const Cell& a, const Cell& b) {
    const Column& first = workspace.column(a.index);
    const Column& second = workspace.column(b.index);
    return std::pair(first.integer, first.size()) < std::pair(second.integer, second.size());
  });
}

// `rest` is zero before and after.
bool is_dominated(const Workspace& workspace, const Line& row, const Line& by, double multiple,
                  std::vector<double>& rest) {
  const int sense = row.sense();
  double reach = multiple * end_towards(by.sides, sense * multiple);
  if (std::isinf(reach) || std::abs(multiple) > kLargestDominatingMultiple) return false;
  for (const Cell& cell : row.cells) rest[cell.index] = cell.value;
  for (const Cell& cell : by.cells) {
    rest[cell.index] = add_coefficients(rest[cell.index], -multiple * cell.value);
  }
  for (const Line* line : {&row, &by}) {
    for (const Cell& cell : line->cells) {
      const double a = std::exchange(rest[cell.index], 0);
      if (a != 0) reach += a * end_towards(workspace.column(cell.index).bounds, sense * a);
    }
  }
  const double excess = sense * (reach - end_towards(row.sides, sense));
  return excess <= std::min(kNegligible, tolerance::kCancellation * row.largest_coefficient());
}

}  // namespace

int remove_dominated_rows(Workspace& workspace, const Stop& stop) {
  std::vector<int> rows = workspace.rows();
  std::stable_sort(rows.begin(), rows.end(), [&](int a, int b) {
    return workspace.line(a).size() < workspace.line(b).size();
  });
  std::vector<double> rest(workspace.column_count());
  std::int64_t work = kDominationEffort * workspace.nonzeros();
  int removed = 0;
  for (const int i : rows) {
    const Line& by = workspace.line(i);
    if (by.size() < 2) continue;
    if (work < 0 || stop.reached()) break;
    const Cell pivot = pivot_cell(workspace, by);
    for (const Cell& cell : std::vector(workspace.column(pivot.index).cells)) {
      const Line& row = workspace.line(cell.index);
      --work;
      if (cell.index == i || row.sense() == 0 || work < 0) continue;
      work -= row.size() + by.size();
      if (!is_dominated(workspace, row, by, cell.value / pivot.value, rest)) continue;
      workspace.remove_line(cell.index);
      ++removed;
    }
  }
  return removed;
}

}  // namespace loxia::reduction
