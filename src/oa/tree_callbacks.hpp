#pragma once

#include <span>
#include <vector>

#include "oa/outer_model.hpp"
#include "oa/refiner.hpp"

namespace loxia {

/// What the method mip-driven does inside one tree of the MIP solver.
///
/// Letting the solver accept a point is always safe. It can only lower the solver's bound, and the
/// incumbent takes nothing unchecked.
class TreeCallbacks {
 public:
  TreeCallbacks(Refiner& refiner, OuterModel& model, const Incumbent& incumbent);

  /// Rows that cut off the integer point x; none lets the solver accept it. New cuts also go to the
  /// model, for a later tree.
  std::vector<Row> lazy_rows(std::span<const double> x);
  /// The incumbent, if the solver has not had it yet.
  std::vector<double> heuristic();

 private:
  bool is_stuck(std::span<const double> x);

  Refiner& refiner_;
  OuterModel& model_;
  const Incumbent& incumbent_;
  double value_passed_ = kInfinity;
  std::vector<double> last_point_;
  int same_point_calls_ = 0;
  std::size_t assignments_ = 0;
  int calls_without_new_integers_ = 0;
};

}  // namespace loxia
