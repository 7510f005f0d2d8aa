#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <span>
#include <tuple>
#include <vector>

#include "simplex/buffers.hpp"
#include "simplex/lp_types.hpp"
#include "simplex/tableau.hpp"
#include "support/random.hpp"

namespace loxia::simplex {

/// A column, or the activity of a row.
struct Variable {
  double lower = -kInfinity;
  double upper = kInfinity;
  double dual = 0;      ///< The reduced cost; zero if basic.
  float tolerance = 0;  ///< For its bounds.
  BasisStatus status = BasisStatus::Basic;
  /// The way a nonbasic variable can leave its bound: +1, -1, or 0 if it is fixed or free.
  std::int8_t direction = 0;
  bool suspect = false;    ///< Listed in `Vertex::infeasible`.
  bool unsettled = false;  ///< Listed for `Vertex::settle`.

  /// Where a nonbasic variable belongs.
  double bound() const {
    return status == BasisStatus::Lower ? lower : status == BasisStatus::Upper ? upper : 0;
  }
  /// By how much a nonbasic variable's dual has the wrong sign.
  double dual_violation() const {
    return status == BasisStatus::Free ? std::abs(dual) : -direction * dual;
  }
};

/// A basis with its primal and dual solution, kept current through changes of the LP and pivots.
///
/// To make its duals feasible, or to end a stall, the method may shift costs. The shifted costs are
/// not stored: the duals imply them, and `correct_duals` returns to the true costs. Likewise, a
/// nonbasic value may be off its bound until `settle`.
class Vertex {
 public:
  Vertex(std::span<const double> costs, std::span<const double> lower,
         std::span<const double> upper, const LpSettings& settings);

  const LpSettings& settings() const { return settings_; }
  Tableau& tableau() { return tableau_; }
  int columns() const { return tableau_.columns(); }
  int size() const { return static_cast<int>(now_.variables.size()); }
  const Variable& operator[](int variable) const { return now_.variables[variable]; }
  std::span<const double> values() const { return now_.values; }
  /// For `DualPricing`; they are kept here so that they follow the variables.
  std::span<double> weights() { return now_.weights; }
  /// By how much a variable is outside its bounds; negative if inside.
  double violation(int variable) const {
    const Variable& v = now_.variables[variable];
    return std::max(v.lower - now_.values[variable], now_.values[variable] - v.upper);
  }
  double true_objective() const;
  bool has_crossed_bounds() const { return crossed_ > 0; }
  /// The objective is the true one after `settle`. Later steps update it by the shifted costs.
  double objective() const { return now_.objective; }

  // Changes of the LP. They take effect in `refresh` and `settle`.
  int add_row(SparseView entries, double lower, double upper, double tolerance);
  /// The last variable takes its number.
  void remove_row(int variable);
  void set_bounds(int variable, double lower, double upper);
  void set_costs(std::span<const double> costs);
  void set_status(int variable, BasisStatus status);
  /// Returns to the slack basis, in which all rows are basic, and forgets every computed number.
  void start_over();

  /// Brings factors and duals up to date after changes of the LP, and removes cost shifts.
  void refresh();
  /// Renews the factors. False if the basis is new, or was singular and has been repaired;
  /// `refresh` and `settle` must follow then.
  bool refactorize();
  /// Makes the duals feasible, and moves the nonbasic variables to their bounds. A variable whose
  /// dual has the wrong sign changes to its other bound if it has one, and otherwise has its cost
  /// shifted.
  void settle();
  /// Iterative refinement. False if it does not reach the accuracy wanted.
  bool correct_values();
  bool correct_duals();
  /// The lower bound on the objective that the duals prove.
  double dual_bound();
  /// Whether a dual has become infeasible since `settle`.
  bool has_dual_violation() const;

  bool is_infeasible(int variable) const {
    const bool is_violated = violation(variable) > now_.variables[variable].tolerance;
    return (now_.variables[variable].status == BasisStatus::Basic) & is_violated;
  }
  /// The basic variables that violate a bound.
  std::span<const int> infeasible();
  bool is_feasible() const {
    return std::ranges::none_of(now_.suspects,
                                [&](int variable) { return is_infeasible(variable); });
  }

  bool shifted() const { return now_.shifted; }
  /// Shifts a nonbasic variable's cost so that its dual becomes small, random and feasible.
  void perturb(int variable);
  /// Moves nonbasic variables to their other bounds.
  void flip(std::span<const int> variables);
  /// Moves a nonbasic variable, whose tableau column is given, by `step`.
  void primal_step(int entering, SparseView column, double step);
  /// Gives a basic variable, whose tableau row is given, the dual `step`.
  void dual_step(int leaving, SparseView row, double step);
  /// Completes a pivot after both steps.
  void exchange(int leaving, BasisStatus side, int entering, double pivot);

  void save();
  void restore();

  void count_work(std::int64_t work) { work_ += work; }
  std::int64_t work() const { return work_ + tableau_.work(); }

 private:
  /// What `save` remembers.
  struct Solution {
    std::vector<Variable> variables;
    std::vector<double> values;
    std::vector<double> weights;
    Buffer<int> suspects;
    Buffer<int> unsettled;
    double objective = 0;
    /// The total length of the steps since the row activities were last computed from the columns.
    /// Their round-off grows with it.
    double travel = 0;
    bool shifted = true;
    bool values_stale = false;
  };

  static double normalize(EntryBuffer& entries);
  void place(int variable, BasisStatus status);
  BasisStatus best_side(int variable) const;
  void unsettle(int variable);
  void suspect(int variable);
  void move_to_bound(int variable);
  void apply_moves();
  void advance(SparseView rates, double step);
  void recompute_activities();
  double find_primal_residuals();
  double find_dual_residuals();
  void absorb_dual_residuals();
  void review_duals();
  bool accepts(double error) const;

  LpSettings settings_;
  Tableau tableau_;
  std::vector<double> costs_;
  EntryBuffer sparse_costs_;
  int crossed_ = 0;
  double least_tolerance_ = settings_.primal_tolerance;
  Solution now_;
  Solution saved_;
  Random random_;

  std::vector<std::tuple<int, double, double>> changed_bounds_;
  EntryBuffer moves_;
  EntryBuffer response_;
  std::vector<double> residuals_;
  std::int64_t work_ = 0;
};

}  // namespace loxia::simplex
