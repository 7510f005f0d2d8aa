#include <map>

#include "presolve/conic/switches.hpp"
#include "presolve/reductions.hpp"

// A column that helps several cones, of which at most one is switched on, is divided among them:
// each cone gets a share of its distance from its bound, and the shares add up to no more than
// that. The cone that is on can take all. With the perspective, this is the hull of the
// disjunction.
namespace loxia::reduction {
namespace {

struct Division {
  Switch::Anchor anchor;
  std::vector<const Switch*> among;
};

std::vector<int> cones_sharing_a_column(const Workspace& workspace) {
  std::vector<char> shares(workspace.cone_count());
  std::vector<int> cones;
  for (const int j : workspace.columns()) {
    const Column& column = workspace.column(j);
    if (column.integer || is_free(column.bounds)) continue;
    cones.clear();
    for (const Cell& cell : column.cells) {
      if (const int c = workspace.line(cell.index).cone; c >= 0) cones.push_back(c);
    }
    if (std::ranges::adjacent_find(cones, std::not_equal_to()) == cones.end()) continue;
    for (const int c : cones) shares[c] = 1;
  }
  cones = workspace.cones();
  std::erase_if(cones, [&](int c) { return !shares[c]; });
  return cones;
}

// Keeps a subset in which each cone, when on, switches all the later ones off.
void keep_exclusive(Propagator& implied, std::int64_t work_limit,
                    std::vector<const Switch*>& among) {
  for (int k = 0; k + 1 < among.size(); ++k) {
    if (implied.work() > work_limit) return among.resize(k + 1);
    const Literal off = among[k]->off;
    if (implied.assume(off.column(), 1 - off.value())) {
      const auto may_be_on = [&](const Switch* other) {
        const Interval bounds = implied.bounds(other->off.column());
        return !bounds.is_constant() || bounds.lower != other->off.value();
      };
      among.erase(std::remove_if(among.begin() + k + 1, among.end(), may_be_on), among.end());
    }
    implied.retract();
  }
}

std::vector<Division> find_divisions(const Workspace& workspace, std::span<const Switch> switches,
                                     const Stop& stop) {
  std::map<std::pair<int, int>, Division> by_column;
  for (const Switch& found : switches) {
    for (const Switch::Anchor& anchor : found.anchors) {
      const Column& column = workspace.column(anchor.column);
      if (column.integer || anchor.bound != end_towards(column.bounds, -anchor.direction)) continue;
      Division& division = by_column[{anchor.column, anchor.direction}];
      division.anchor = anchor;
      division.among.push_back(&found);
    }
  }
  std::erase_if(by_column, [](const auto& item) { return item.second.among.size() < 2; });
  if (by_column.empty()) return {};

  Propagator implied(workspace, stop);
  const std::int64_t limit = implied.work() + probing_allowance(workspace);
  std::vector<Division> divisions;
  for (auto& [key, division] : by_column) {
    keep_exclusive(implied, limit, division.among);
    if (division.among.size() > 1) divisions.push_back(std::move(division));
  }
  return divisions;
}

void divide_column(Workspace& workspace, const Division& division) {
  const auto [j, bound, direction] = division.anchor;
  const Form distance = direction * (column_form(j) - constant_form(bound));
  Form shares;
  for (const Switch* found : division.among) {
    const int share = workspace.add_column({0, kInfinity});
    shares.entries.push_back({share, 1});
    const ConeBlock& block = workspace.block(found->cone);
    for (int i = block.first; i < block.first + block.size(); ++i) {
      const double a = workspace.coefficient(i, j);
      workspace.add_to_line(i, a * direction * (column_form(share) - distance));
    }
  }
  workspace.add_row(distance - shares, {0, kInfinity});
}

}  // namespace

int divide_among_exclusive_cones(Workspace& workspace, const Stop& stop) {
  const std::vector<Switch> switches =
      find_switches(workspace, cones_sharing_a_column(workspace), stop);
  const std::vector<Division> divisions = find_divisions(workspace, switches, stop);
  for (const Division& division : divisions) divide_column(workspace, division);
  return static_cast<int>(divisions.size());
}

}  // namespace loxia::reduction
