#pragma once

#include <vector>

#include "tree/heuristics/heuristic.hpp"

namespace loxia {

/// Looks for a first point where the relaxation spreads thinly over more on/off parts than a budget
/// can pay for in full. It solves the conic relaxation again and again, with each integer charged
/// its share of the budgets over its last value. Thin parts then give way to fewer, thicker ones,
/// until all that are left can be rounded up. Each call draws other charges, and sets out from the
/// point that came nearest.
class Reweighting final : public Heuristic {
 public:
  bool run(HeuristicContext& context) override;

 private:
  void begin(const HeuristicContext& context);
  double largest_value(const Problem& problem, std::span<const double> x) const;
  /// Rounds up every column of a budget that is in use, and returns the share that they then take.
  double round_up(const Problem& problem, std::vector<double>& x) const;

  /// For each integer of a budget, how much of the budgets one unit of it takes.
  std::vector<Entry> shares_;
  double objective_size_ = 0;
  std::vector<double> nearest_;
  double nearest_share_ = kInfinity;
};

}  // namespace loxia
