#include "presolve/proportional.hpp"
#include "presolve/reductions.hpp"

// Equations that define different columns by multiples of one form, as a modelling layer writes
// when an expression is used twice. Subtracting the first leaves the others with two columns.
namespace loxia::reduction {
namespace {

// The only continuous column of the row that is in no other row, or -1.
int defined_column(const Workspace& workspace, const Line& row, std::span<const int> row_count) {
  int defined = -1;
  for (const Cell& cell : row.cells) {
    if (row_count[cell.index] > 1 || workspace.column(cell.index).integer) continue;
    if (defined >= 0) return -1;
    defined = cell.index;
  }
  return defined;
}

Form as_zero_form(const Workspace& workspace, int equation) {
  return workspace.form(equation) - constant_form(workspace.line(equation).sides.lower);
}

// The difference of two such equations should hold only the two defined columns. Drops the other
// terms, which are left where the forms were not exact multiples. False if they can add up to more
// than a negligible amount.
bool drop_remainders(const Workspace& workspace, Form& difference, std::span<const int> row_count) {
  double dropped = 0;
  std::erase_if(difference.entries, [&](const Entry& e) {
    if (row_count[e.index] == 1) return false;
    dropped += std::abs(e.value) * magnitude(workspace.column(e.index).bounds);
    return true;
  });
  difference.noise += dropped;
  return dropped <= kNegligible;
}

}  // namespace

int merge_repeated_definitions(Workspace& workspace, const Stop& /*stop*/) {
  const std::vector<int> rows = workspace.rows();
  std::vector<int> row_count(workspace.column_count());
  for (const int i : rows) {
    for (const Cell& cell : workspace.line(i).cells) ++row_count[cell.index];
  }
  std::vector<int> definitions;
  SparseRows bodies;
  for (const int i : rows) {
    if (!workspace.line(i).is_equation() || workspace.line(i).size() <= 2) continue;
    const int defined = defined_column(workspace, workspace.line(i), row_count);
    if (defined < 0) continue;
    for (const Entry& e : workspace.form(i).entries) {
      if (e.index != defined) bodies.push(e.index, e.value);
    }
    bodies.end_row();
    definitions.push_back(i);
  }

  int merged = 0;
  for (const std::vector<Multiple>& group : proportional_groups(bodies, kWrittenAccuracy)) {
    const Multiple kept = largest_multiple(group);
    const Form equation = as_zero_form(workspace, definitions[kept.vector]);
    for (const Multiple& other : group) {
      if (other.vector == kept.vector) continue;
      const int i = definitions[other.vector];
      Form difference = as_zero_form(workspace, i) - other.ratio / kept.ratio * equation;
      if (!drop_remainders(workspace, difference, row_count)) continue;
      workspace.remove_line(i);
      workspace.add_row(difference, {0, 0});
      ++merged;
    }
  }
  return merged;
}

}  // namespace loxia::reduction
