#include <array>

#include "presolve/big_m.hpp"
#include "presolve/probes.hpp"
#include "presolve/reductions.hpp"

namespace loxia::reduction {
namespace {

/// A pass ends after this many columns in a row that yield nothing.
constexpr int kMostFruitlessProbes = 500;
constexpr double kWidestShavedRange = 8;
/// The smallest difference between the two values of a column that a binary may stand in for.
constexpr double kSmallestAggregationStep = 1e-6;

/// What follows from one value of a binary.
struct Branch {
  bool feasible = false;
  std::vector<std::pair<int, Interval>> bounds;  ///< Of the changed columns, sorted.
  std::vector<std::pair<int, Interval>> rests;   ///< Of the rows that this value relaxes.
};

class Prober {
 public:
  Prober(Workspace& workspace, const Stop& stop)
      : workspace_(workspace), implied_(workspace, stop) {}

  int run(const Stop& stop) {
    const std::int64_t limit = implied_.work() + probing_allowance(workspace_);
    int fruitless = 0;
    for (const int j : candidates()) {
      if (!implied_.feasible() || implied_.work() > limit || stop.reached()) break;
      if (implied_.bounds(j).is_constant()) continue;
      const bool found = workspace_.column(j).is_binary() ? probe(j) : shave(j);
      fruitless = found ? 0 : fruitless + 1;
      if (fruitless > kMostFruitlessProbes) break;
    }
    changes_ += adopt_bounds(workspace_, implied_);
    for (auto& [j, value] : aggregations_) {
      if (!workspace_.column(j).live || !workspace_.column(value.entries[0].index).live) continue;
      workspace_.add_row(value, workspace_.column(j).bounds);
      workspace_.substitute(j, std::move(value));
      ++changes_;
    }
    return changes_;
  }

 private:
  // The integer columns, those in the most lines first.
  std::vector<int> candidates() const {
    std::vector<int> columns = workspace_.columns();
    std::erase_if(columns, [&](int j) { return !workspace_.column(j).integer; });
    std::stable_sort(columns.begin(), columns.end(), [&](int a, int b) {
      return workspace_.column(a).size() > workspace_.column(b).size();
    });
    return columns;
  }

  // Cuts off the bounds of a general integer at which it is infeasible.
  bool shave(int j) {
    bool shaved = false;
    for (const int direction : {-1, 1}) {
      const double end = end_towards(implied_.bounds(j), direction);
      // One value off a wide range is worth little, but at zero a cone may be on a face.
      const double range = width(implied_.bounds(j));
      if (range == 0 || (range > kWidestShavedRange && end != 0)) continue;
      const bool feasible = implied_.assume(j, end);
      implied_.retract();
      if (feasible) continue;
      implied_.narrow(j, up_to(end - direction, direction));
      shaved = true;
    }
    return shaved;
  }

  void explore(int z, int value, Branch& branch) {
    branch.bounds.clear();
    branch.rests.clear();
    branch.feasible = implied_.assume(z, value);
    if (branch.feasible) {
      for (const Propagator::Change& change : implied_.changes()) {
        branch.bounds.emplace_back(change.column, implied_.bounds(change.column));
      }
      std::ranges::sort(branch.bounds, {}, &std::pair<int, Interval>::first);
      for (const Cell& cell : workspace_.column(z).cells) {
        const double pressure = workspace_.line(cell.index).sense() * cell.value;
        if (pressure == 0 || (pressure > 0) == (value == 1)) continue;
        const Activity& activity = implied_.activity(cell.index);
        branch.rests.emplace_back(cell.index,
                                  activity.without(cell.value, implied_.bounds(z)).outer_range());
      }
    }
    implied_.retract();
  }

  bool probe(int z) {
    for (const int value : {0, 1}) {
      explore(z, value, branches_[value]);
      if (branches_[value].feasible) continue;
      implied_.narrow(z, {1.0 - value, 1.0 - value});
      return true;
    }
    bool found = false;
    for (const Branch& branch : branches_) {
      for (const auto& [row, rest] : branch.rests) {
        if (!shrink_coefficient(workspace_, row, z, rest)) continue;
        implied_.refresh(row);
        ++changes_;
        found = true;
      }
    }
    auto other = branches_[1].bounds.begin();
    for (const auto& [j, at_zero] : branches_[0].bounds) {
      while (other != branches_[1].bounds.end() && other->first < j) ++other;
      if (other == branches_[1].bounds.end() || other->first != j || j == z) continue;
      found = join(z, j, at_zero, (other++)->second) || found;
    }
    return found;
  }

  // Combines the bounds of column j at z = 0 and at z = 1. Their hull always holds. If both are
  // points, x_j is an affine function of z, and is noted for substitution.
  bool join(int z, int j, Interval at_zero, Interval at_one) {
    implied_.narrow(j,
                    {std::min(at_zero.lower, at_one.lower), std::max(at_zero.upper, at_one.upper)});
    if (!is_point(at_zero) || !is_point(at_one)) return workspace_.column(j).integer;
    const double start = point_value(at_zero);
    const double step = point_value(at_one) - start;
    const double noise = width(at_zero) + width(at_one) + sum_noise(step, start);
    // The error of the form is multiplied by the column's coefficients, and must stay negligible.
    if (std::abs(step) >= kSmallestAggregationStep &&
        noise * workspace_.column(j).scale <= kNegligible) {
      aggregations_.emplace_back(j, Form{{{z, step}}, start, noise});
    }
    return true;
  }

  Workspace& workspace_;
  Propagator implied_;
  std::array<Branch, 2> branches_;
  std::vector<std::pair<int, Form>> aggregations_;
  int changes_ = 0;
};

}  // namespace

int probe_integers(Workspace& workspace, const Stop& stop) {
  return Prober(workspace, stop).run(stop);
}

}  // namespace loxia::reduction
