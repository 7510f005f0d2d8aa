#pragma once

#include <string_view>
#include <vector>

#include "loxia/model.hpp"
#include "model/problem.hpp"
#include "support/random.hpp"
#include "support/surroundings.hpp"
#include "tree/lp/outer_lp.hpp"

namespace loxia::test {

/// The LP relaxation of a model without its cones, on which separators can be tried one by one.
class SeparatorBench : public Surroundings {
 public:
  explicit SeparatorBench(const Model& model, std::string_view disabled = {});

  /// Adds the cuts and solves the LP; false unless it has an optimum.
  bool solve(const std::vector<Cut>& cuts = {});
  /// Every cut that the named separator finds for the LP solution, or for a given point.
  std::vector<Cut> separate(std::string_view name);
  std::vector<Cut> separate_at(std::string_view name, std::vector<double> point);
  /// The most by which an integer point within the LP's global bounds violates a cut.
  double worst_violation(const std::vector<Cut>& cuts);

  Problem problem;
  OuterLp lp{problem, environment};
  std::vector<double> x;
  int longest_cut = problem.column_count();

 private:
  Random random_;
};

}  // namespace loxia::test
