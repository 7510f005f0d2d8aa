#pragma once

#include <cmath>

#include "loxia/conic_solver.hpp"
#include "support/random.hpp"

namespace loxia::test {

enum class ConicFault {
  None,
  Empty,
  WrongSizes,
  NotANumber,
  Inexact,
  Scaled,
  Invented,
  WrongStatus
};
inline constexpr int kConicFaultCount = static_cast<int>(ConicFault::WrongStatus) + 1;

/// The built-in solver, with its answers damaged.
class FaultyConicSolver final : public ConicSolver {
 public:
  explicit FaultyConicSolver(ConicFault fault, std::uint64_t seed = 0)
      : fault_(fault), random_(seed) {}

  std::string name() const override { return "Faulty"; }
  bool supports(ConeKind kind) const override { return kind != ConeKind::Psd || supports_psd; }

  ConicSolution solve(const ConicProblem& problem, const ConicSettings& settings) override {
    ConicSolution solution = builtin_conic_solver()->solve(problem, settings);
    const double scale = std::pow(10.0, random_.integer(-12, 300) % 40);
    const double noise = std::pow(10.0, random_.integer(-9, -2));
    for (std::vector<double>* values : {&solution.x, &solution.z}) {
      if (fault_ == ConicFault::Empty) values->clear();
      if (fault_ == ConicFault::WrongSizes) values->push_back(1);
      for (double& value : *values) {
        if (fault_ == ConicFault::NotANumber && random_.chance(0.2)) value = NAN;
        if (fault_ == ConicFault::Inexact) value += noise * random_.normal();
        if (fault_ == ConicFault::Scaled) value *= scale;
        if (fault_ == ConicFault::Invented)
          value = random_.chance(0.5) ? 0 : scale * random_.normal();
      }
    }
    if (fault_ >= ConicFault::Scaled)
      solution.status = static_cast<ConicStatus>(random_.integer(0, 4));
    return solution;
  }

  bool supports_psd = true;

 private:
  ConicFault fault_;
  Random random_;
};

}  // namespace loxia::test
