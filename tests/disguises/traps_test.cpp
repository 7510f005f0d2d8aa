#include "disguises/traps.hpp"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <ostream>

#include "disguises/dump.hpp"
#include "loxia/solve.hpp"
#include "support/seeds.hpp"

namespace loxia::test {

void PrintTo(const TrapKind& kind, std::ostream* out) { *out << kind.name; }

namespace {

// What is false about the result, or nothing.
std::string falsehood(const Trap& trap, const Result& result) {
  const bool feasible = std::isfinite(trap.best);
  if (result.status == Status::Unbounded || (result.status == Status::Infeasible && feasible))
    return std::string(to_string(result.status));
  if (!feasible) return result.x.empty() ? "" : "a point";
  const double tolerance = 1e-4 * std::abs(trap.best);
  const double sign = trap.model.sense() == Sense::Minimize ? 1 : -1;
  if (result.bound && sign * (*result.bound - trap.best) > tolerance)
    return fmt::format("the bound {}", *result.bound);
  if (result.status != Status::Optimal) return "";
  if (std::abs(result.objective.value() - trap.best) > tolerance)
    return fmt::format("optimal {}", *result.objective);
  if (trap.worth && std::abs(trap.worth(result.x) - trap.best) > tolerance)
    return fmt::format("optimal at a point worth {}", trap.worth(result.x));
  return "";
}

class Traps : public ::testing::TestWithParam<TrapKind> {
 protected:
  static void solve_each(std::initializer_list<const char*> methods, bool must_finish) {
    for (int seed = 0; seed < std::max(1, seed_count(GetParam().seeds)); ++seed) {
      Random random(seed);
      const Trap trap = GetParam().make(random);
      const std::string label = fmt::format("{}-seed{}", GetParam().name, seed);
      for (const char* method : methods) {
        const Result result =
            solve(trap.model,
                  {.time_limit = 20, .node_limit = 5000, .iteration_limit = 500, .method = method});
        std::string fault = falsehood(trap, result);
        const bool finished =
            result.status == Status::Optimal || result.status == Status::Infeasible;
        if (fault.empty() && must_finish && !finished) fault = to_string(result.status);
        if (fault.empty()) continue;
        ADD_FAILURE() << label << " --method " << method << ": " << fault << ", but the best is "
                      << trap.best;
        dump_model(trap.model, label);
      }
    }
  }
};

TEST_P(Traps, AreSolved) { solve_each({"auto", "oa-tree", "conic-tree"}, true); }

TEST_P(Traps, DoNotMisleadTheMilpMethods) { solve_each({"iterative", "mip-driven"}, false); }

std::string trap_name(const ::testing::TestParamInfo<TrapKind>& kind) { return kind.param.name; }

INSTANTIATE_TEST_SUITE_P(Quadratic, Traps, ::testing::ValuesIn(quadratic_traps()), trap_name);
INSTANTIATE_TEST_SUITE_P(Norm, Traps, ::testing::ValuesIn(norm_traps()), trap_name);
INSTANTIATE_TEST_SUITE_P(Matrix, Traps, ::testing::ValuesIn(matrix_traps()), trap_name);

}  // namespace
}  // namespace loxia::test
