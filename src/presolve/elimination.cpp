#include "presolve/elimination.hpp"

#include "presolve/propagator.hpp"

namespace loxia::reduction {
namespace {

/// The smallest pivot, relative to the coefficients that it divides: an error in another column
/// grows by the inverse.
constexpr double kSmallestPivot = 1e-3;
/// The same for a column with no other line, where no coefficient of another line is touched.
constexpr double kSmallestLonePivot = 1e-6;
/// The smallest coefficient that a definition may spread, relative to its pivot.
constexpr double kSmallestSpread = 1e-7;
/// A cut is as long as the members it is on.
constexpr int kLongestMember = 3;
/// The most nonzeros that one elimination adds to PSD cones.
constexpr std::int64_t kMostPsdFill = 20000;

bool is_psd_member(const Workspace& workspace, const Line& line) {
  return !line.is_row() && workspace.block(line.cone).cone->kind() == ConeKind::Psd;
}

bool defines_integer(const Workspace& workspace, const Line& row, double pivot, double side) {
  return is_nearly_integer(side / pivot) &&
         std::all_of(row.cells.begin(), row.cells.end(), [&](const Cell& cell) {
           return workspace.column(cell.index).integer && is_nearly_integer(cell.value / pivot);
         });
}

// The growth of line i if the other columns of the row take the place of one of its columns.
int growth(const Workspace& workspace, const Line& row, int i) {
  int added = -1;
  for (const Cell& cell : row.cells) added += int{workspace.coefficient(i, cell.index) == 0};
  return added;
}

}  // namespace

std::vector<int> shortest_columns_first(const Workspace& workspace) {
  std::vector<int> columns = workspace.columns();
  std::stable_sort(columns.begin(), columns.end(), [&](int a, int b) {
    return workspace.column(a).size() < workspace.column(b).size();
  });
  return columns;
}

Interval unimplied_bounds(const Workspace& workspace, int j) {
  const Column& column = workspace.column(j);
  Interval kept = column.bounds;
  for (const Cell& cell : column.cells) {
    if (is_free(kept)) break;
    // A violation of the line would grow too much in the bound.
    if (std::abs(cell.value) < kSmallestPivot) continue;
    const Line& line = workspace.line(cell.index);
    const Interval others = line.activity.range_without(cell.value, column.bounds);
    const Interval implied = implied_bounds(line.sides, others, cell.value, false);
    const double slack = std::min(kNegligible, tolerance::kCancellation * width(column.bounds));
    if (implied.lower >= kept.lower - slack) kept.lower = -kInfinity;
    if (implied.upper <= kept.upper + slack) kept.upper = kInfinity;
  }
  return kept;
}

bool is_safe_pivot(const Workspace& workspace, int row, int j, double side) {
  const Line& line = workspace.line(row);
  const Column& column = workspace.column(j);
  const double pivot = workspace.coefficient(row, j);
  if (column.integer) return defines_integer(workspace, line, pivot, side);
  const bool lone = column.size() == 1;
  return std::all_of(line.cells.begin(), line.cells.end(), [&](const Cell& cell) {
    const double ratio = std::abs(cell.value / pivot);
    // An integer is rounded before postsolve, so it has no error to magnify.
    const bool forgiving = lone || workspace.column(cell.index).integer;
    if (ratio * (forgiving ? kSmallestLonePivot : kSmallestPivot) > 1) return false;
    return lone || ratio >= kSmallestSpread;
  });
}

bool keeps_sparse(const Workspace& workspace, int row, int j) {
  const Line& equation = workspace.line(row);
  if (equation.size() <= 2) return true;
  std::int64_t fill = -equation.size();
  std::int64_t psd_fill = 0;
  for (const Cell& cell : workspace.column(j).cells) {
    if (cell.index == row) continue;
    const Line& line = workspace.line(cell.index);
    if (is_psd_member(workspace, line)) {
      psd_fill += equation.size() - 2;
      continue;
    }
    if (!line.is_row() && equation.size() - 1 > std::max(kLongestMember, line.size())) return false;
    const int added = growth(workspace, equation, cell.index);
    if (!line.is_row() && added > 0 && line.size() + added > kLongestMember) return false;
    fill += added;
    if (fill > 0) return false;
  }
  return psd_fill <= kMostPsdFill;
}

void eliminate(Workspace& workspace, int row, int j, double side, Interval kept) {
  const double pivot = workspace.coefficient(row, j);
  const bool integer = workspace.column(j).integer;
  const auto quotient = [&](double value) {
    return integer ? std::round(value / pivot) : value / pivot;
  };
  Form definition = workspace.form(row);
  std::erase_if(definition.entries, [&](const Entry& e) { return e.index == j; });
  for (Entry& e : definition.entries) e.value = -quotient(e.value);
  definition.constant = quotient(side);

  workspace.remove_line(row);
  if (!is_free(kept)) workspace.add_row(definition, kept);
  workspace.substitute(j, std::move(definition));
}

Form short_member(Workspace& workspace, Form form) {
  if (form.size() <= kLongestMember) return form;
  Form column = column_form(workspace.add_column());
  workspace.add_row(form - column, {0, 0});
  return column;
}

}  // namespace loxia::reduction
