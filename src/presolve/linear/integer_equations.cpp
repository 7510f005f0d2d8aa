#include "presolve/integer_row.hpp"
#include "presolve/reductions.hpp"

// Branching never ends on equations that unbounded integers cannot meet. Unimodular column
// operations bring them to triangular (Hermite) form, where each is one test of divisibility.
namespace loxia::reduction {
namespace {

/// The limit on the entries of the dense matrix, and on the entries updated.
constexpr std::int64_t kLargestLattice = 1'000'000;
constexpr std::int64_t kLatticeWork = 20'000'000;
/// Products of entries within this limit are exact.
constexpr std::int64_t kLargestLatticeEntry = std::int64_t{1} << 31;

using LatticeVector = std::vector<std::int64_t>;

// Reduces target[row] modulo pivot[row]. Returns false if the entries grow too large.
bool reduce_modulo(LatticeVector& target, const LatticeVector& pivot, int row, std::int64_t& work) {
  const std::int64_t quotient = target[row] / pivot[row];
  for (int i = row; i < target.size(); ++i) {
    target[i] -= quotient * pivot[i];
    if (std::abs(target[i]) > kLargestLatticeEntry) return false;
  }
  work += static_cast<std::int64_t>(target.size()) - row;
  return work <= kLatticeWork;
}

// Whether `target` is proved not to be an integer combination of the columns.
bool is_outside_lattice(std::vector<LatticeVector> columns, LatticeVector target) {
  std::int64_t work = 0;
  for (int row = 0; row < target.size(); ++row) {
    // Euclid's algorithm leaves one column with an entry in this row.
    LatticeVector pivot(target.size());
    for (LatticeVector& column : columns) {
      while (column[row] != 0) {
        if (!reduce_modulo(pivot, column, row, work)) return false;
        std::swap(pivot, column);
      }
    }
    if (pivot[row] != 0 && !reduce_modulo(target, pivot, row, work)) return false;
    if (target[row] != 0) return true;
  }
  return false;
}

// Whether the scaled row can be treated as an exact equation in integers: its side is whole, and
// its tolerance is far too small to forgive a miss by one.
bool is_exact_equation(const Line& row, const IntegerRow& rounded) {
  const double margin = infeasibility_margin(row.sides.lower) + row.noise;
  return rounded.sides.is_constant() && rounded.scale * margin < kLargestRoundingSlack;
}

}  // namespace

int check_integer_equations(Workspace& workspace, const Stop& stop) {
  std::vector<IntegerRow> equations;
  std::vector<int> position(workspace.column_count(), -1);
  int count = 0;
  for (const int i : Polled(workspace.rows(), stop)) {
    if (!workspace.line(i).is_equation()) continue;
    std::optional<IntegerRow> row = as_integer_row(workspace, i);
    if (!row || !is_exact_equation(workspace.line(i), *row)) continue;
    const auto is_binary = [&](const Entry& e) { return workspace.column(e.index).is_binary(); };
    if (std::all_of(row->form.entries.begin(), row->form.entries.end(), is_binary)) continue;
    for (const Entry& e : row->form.entries) {
      if (position[e.index] < 0) position[e.index] = count++;
    }
    equations.push_back(std::move(*row));
  }
  if (equations.empty() || count * std::ssize(equations) > kLargestLattice) return 0;

  std::vector<LatticeVector> columns(count, LatticeVector(equations.size()));
  LatticeVector target(equations.size());
  for (int i = 0; i < equations.size(); ++i) {
    if (std::abs(equations[i].sides.lower) > kLargestLatticeEntry) return 0;
    target[i] = std::llround(equations[i].sides.lower);
    for (const Entry& e : equations[i].form.entries) {
      columns[position[e.index]][i] = std::llround(e.value);
    }
  }
  if (is_outside_lattice(std::move(columns), std::move(target))) workspace.declare_infeasible();
  return 0;
}

}  // namespace loxia::reduction
