#include "presolve/conic/sparse_norms.hpp"

#include <array>
#include <map>

#include <algorithm>
#include "presolve/probes.hpp"
#include "presolve/reductions.hpp"

// The norm s >= |y| of members y_j that are zero unless a binary z_j is one. The perspective
// s^2 >= sum y_j^2 / z_j is not convex, but it is in the products v_j = s z_j:
//
//   2 t_j v_j >= y_j^2,   2 sum t_j <= s.
//
// McCormick's rows tie v_j to z_j. The strength comes from multiplying the cardinality row
// sum z_j <= k by s, which gives sum v_j <= k s and makes s the k-support norm of y.
namespace loxia::reduction {
namespace {

/// The largest bound on the norm that may become the coefficient of a binary.
constexpr double kLargestNormBound = 1e4;
constexpr int kFewestSwitchedMembers = 3;

struct SparseNorm {
  int cone = 0;
  std::vector<std::pair<int, Literal>> members;  ///< With the literal that lets each be nonzero.
  std::vector<int> rows;
  double bound = 0;
};

// The products of the norm with binaries, made on demand.
class NormProducts {
 public:
  NormProducts(Workspace& workspace, double bound)
      : workspace_(workspace),
        bound_(bound),
        norm_(column_form(workspace.add_column({0, bound}))) {}

  const Form& norm() const { return norm_; }

  Form times(Literal literal) {
    const auto [found, is_new] = products_.try_emplace(literal.column());
    if (is_new) found->second = add_products(literal.column());
    return found->second[literal.value()];
  }

 private:
  // Adds columns for s (1 - z) and s z, which sum to s. Fixing z then forces one of them to its
  // bound of zero. A single column for s z would instead be left between two opposed rows, in a
  // relaxation without an interior.
  std::array<Form, 2> add_products(int binary) {
    std::array<Form, 2> products;
    for (const int value : {0, 1}) {
      products[value] = column_form(workspace_.add_column({0, kInfinity}));
      workspace_.add_row(products[value] - bound_ * indicator(Literal::of(binary, value == 1)),
                         {-kInfinity, 0});
    }
    workspace_.add_row(norm_ - products[0] - products[1], {0, 0});
    return products;
  }

  Workspace& workspace_;
  double bound_;
  Form norm_;
  std::map<int, std::array<Form, 2>> products_;  ///< By binary, and by its value.
};

void multiply_row(Workspace& workspace, int i, NormProducts& products) {
  const Interval sides = workspace.line(i).sides;
  SparseAccumulator sum(workspace.column_count() + 2 * workspace.line(i).size());
  for (const Entry& e : workspace.form(i).entries) {
    const Form product = products.times(Literal::of(e.index, true));
    sum.add(product.entries, e.value);
  }
  Form product;
  sum.extract(product.entries);
  for (const int sense : {-1, 1}) {
    const double side = end_towards(sides, sense);
    if (std::isfinite(side)) workspace.add_row(product - side * products.norm(), up_to(0, sense));
  }
}

void reformulate_norm(Workspace& workspace, const SparseNorm& sparse) {
  std::vector<Form> members = workspace.members(sparse.cone);
  NormProducts products(workspace, sparse.bound);
  Form shares;
  for (const auto& [k, on] : sparse.members) {
    const Form product = products.times(on);
    const int share = workspace.add_column();
    shares.entries.push_back({share, 2});
    workspace.add_cone(rotated_cone(3),
                       std::vector{product, column_form(share), std::exchange(members[k], {})});
  }
  workspace.add_row(shares - products.norm(), {-kInfinity, 0});
  for (const int i : sparse.rows) multiply_row(workspace, i, products);
  // The members that went are zero, which the face rule clears away.
  members[sparse.members[0].first] = products.norm();
  workspace.replace_cone(sparse.cone, workspace.block(sparse.cone).cone, members);
}

std::vector<int> single_column_members(const Workspace& workspace, const ConeBlock& block) {
  std::vector<int> members;
  if (block.cone->kind() != ConeKind::SecondOrder) return members;
  for (int k = 1; k < block.size(); ++k) {
    const Line& member = workspace.line(block.first + k);
    if (member.size() != 1 || member.constant != 0) continue;
    const Column& column = workspace.column(member.cells[0].index);
    if (!column.is_binary() && (column.size() > 2 || !is_free(column.bounds))) members.push_back(k);
  }
  return members;
}

std::optional<SparseNorm> as_sparse_norm(const Workspace& workspace, int c,
                                         const Propagator& implied,
                                         std::span<const std::optional<ColumnSwitch>> switches) {
  const ConeBlock& block = workspace.block(c);
  SparseNorm sparse{c};
  std::vector<int> binaries;
  double square = 0;
  for (const int k : single_column_members(workspace, block)) {
    const auto& found = switches[workspace.line(block.first + k).cells[0].index];
    if (!found || found->value != 0) continue;
    sparse.members.emplace_back(k, found->off.complement());
    binaries.push_back(found->off.column());
    square += std::pow(magnitude(implied.range(block.first + k)), 2);
  }
  sparse.bound = std::min(std::sqrt(square), implied.range(block.first).upper);
  sparse.rows = cardinality_rows(workspace, binaries);
  if (sparse.rows.empty() || !(sparse.bound > 0 && sparse.bound <= kLargestNormBound)) return {};
  return sparse;
}

}  // namespace

std::vector<int> cardinality_rows(const Workspace& workspace, std::vector<int> binaries) {
  std::sort(binaries.begin(), binaries.end());
  binaries.erase(std::unique(binaries.begin(), binaries.end()), binaries.end());
  std::map<int, int> count;
  for (const int z : binaries) {
    for (const Cell& cell : workspace.column(z).cells) ++count[cell.index];
  }
  std::vector<int> rows;
  const auto is_binary = [&](const Cell& cell) { return workspace.column(cell.index).is_binary(); };
  for (const auto& [i, held] : count) {
    const Line& row = workspace.line(i);
    if (held < kFewestSwitchedMembers || 2 * held < std::max<int>(binaries.size(), row.size()))
      continue;
    if (row.is_row() && std::ranges::all_of(row.cells, is_binary)) rows.push_back(i);
  }
  return rows;
}

int lift_sparse_norms(Workspace& workspace, const Stop& stop) {
  std::vector<int> cones = workspace.cones();
  std::erase_if(cones, [&](int c) {
    return single_column_members(workspace, workspace.block(c)).size() < kFewestSwitchedMembers;
  });
  if (cones.empty()) return 0;
  const auto switches = column_switches(workspace, stop);
  const Propagator implied(workspace, stop);
  std::vector<SparseNorm> norms;
  for (const int c : cones) {
    if (auto sparse = as_sparse_norm(workspace, c, implied, switches)) {
      norms.push_back(std::move(*sparse));
    }
  }
  for (const SparseNorm& sparse : norms) reformulate_norm(workspace, sparse);
  return static_cast<int>(norms.size());
}

}  // namespace loxia::reduction
