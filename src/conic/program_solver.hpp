#pragma once

#include <array>
#include <cstdint>
#include <functional>

#include "conic/convergence.hpp"
#include "conic/dualization.hpp"
#include "conic/equilibration.hpp"
#include "conic/interior_point.hpp"
#include "conic/substitution.hpp"

namespace loxia::conic {

struct ProgramSettings {
  double tolerance = 1e-8;
  int iterations = 200;
  double cutoff = kInfinity;
  /// If set, it is shown the multipliers that may prove the cutoff (status Limit) or infeasibility,
  /// and true ends the solve with them. Without it the solver judges rays itself.
  std::function<bool(const ConicSolution&)> is_proof;
  KktPath path = KktPath::Cheapest;
};

/// The built-in solver: reformulates and scales a program, and runs the interior-point method until
/// it has an answer. It keeps its memory from one solve to the next.
class ProgramSolver {
 public:
  /// The solution stays valid until the next call. Its vectors are all set.
  const ConicSolution& solve(const ConicProgram& program, const ProgramSettings& settings,
                             const Stop& stop);
  /// Counted work of the last solve.
  std::int64_t work() const { return method_.work(); }

 private:
  static constexpr int kSubstitutionRounds = 3;

  const ConicProgram& reformulate(const ConicProgram& program);
  const ConicProgram& substitute(const ConicProgram& program);
  ConicStatus iterate(const ConicProgram& program, const ProgramSettings& settings,
                      const Stop& stop);
  bool found_ray(const Optimality& state, const ProgramSettings& settings);
  bool proves_cutoff(const ProgramSettings& settings);
  const ConicSolution& extract(const Iterate& point, ConicStatus status);

  std::array<Substitution, kSubstitutionRounds> substitutions_;
  int rounds_ = 0;
  Dualization dualization_;
  bool dualized_ = false;
  Equilibration scaling_;
  ConicProgram scaled_;
  InteriorPoint method_;

  Iterate best_;
  Iterate trial_;
  bool answered_ = false;  ///< `solution_` holds a certificate, which replaces the best iterate.
  int iterations_ = 0;
  ConicSolution solution_;
};

}  // namespace loxia::conic
