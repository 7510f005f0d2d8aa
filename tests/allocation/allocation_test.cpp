// An executable of its own, as it replaces the global allocation functions.
#include <gtest/gtest.h>

#include <cmath>
#include <cstdlib>
#include <new>

#include "conic/box_solver.hpp"
#include "model/standard_form.hpp"
#include "support/partition_models.hpp"
#include "support/random.hpp"
#include "support/random_models.hpp"
#include "support/structured_models.hpp"

namespace {

int allocations = 0;

void* counted(void* memory) {
  if (memory == nullptr) throw std::bad_alloc();
  ++allocations;
  return memory;
}

}  // namespace

void* operator new(std::size_t size) { return counted(std::malloc(size + 1)); }
void* operator new(std::size_t size, const std::nothrow_t& /*tag*/) noexcept {
  ++allocations;
  return std::malloc(size + 1);
}
void* operator new(std::size_t size, std::align_val_t alignment) {
  const auto unit = static_cast<std::size_t>(alignment);
  return counted(std::aligned_alloc(unit, (size / unit + 1) * unit));
}
[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, std::size_t /*size*/) noexcept { operator delete(memory); }
void operator delete(void* memory, std::align_val_t /*alignment*/) noexcept {
  operator delete(memory);
}

namespace loxia::test {
namespace {

// The allocations in a pass over some boxes, once two passes since the last analysis have let the
// work space grow. A solve that fails may allocate for its second attempt, and does not count.
int allocations_of_nodes(const Model& model, std::uint64_t seed) {
  const StandardForm form(model);
  const Problem& problem = form.problem();
  BoxSolver relaxation(problem);
  const Stop stop;
  int count = 0;
  std::int64_t analyses = 0;
  for (int pass = 0; pass < 3 && analyses <= 2; ++pass) {
    Random random(seed);
    count = 0;
    for (int node = 0; node < 8; ++node) {
      std::vector<double> lower = problem.lower;
      std::vector<double> upper = problem.upper;
      for (int j = 0; j < problem.column_count(); ++j) {
        if (!problem.integer[j] || !std::isfinite(upper[j] - lower[j]) || !random.chance(0.3))
          continue;
        lower[j] = upper[j] = random.chance(0.5) ? lower[j] : upper[j];
      }
      const int before = allocations;
      const BoxResult& result = relaxation.solve(lower, upper, {}, stop);
      if (result.status != BoxStatus::Failed) count += allocations - before;
      analyses += result.analyses;
      if (result.analyses > 0) pass = 0;
    }
  }
  return count;
}

TEST(Allocations, AreCounted) {
  const int before = allocations;
  const StandardForm form(random_model(0));
  EXPECT_GT(allocations, before);
}

TEST(Allocations, DoNotHappenInTheConicSolveOfANode) {
  for (int seed = 0; seed < 20; ++seed) {
    EXPECT_EQ(allocations_of_nodes(random_model(seed), seed), 0) << "random " << seed;
    EXPECT_EQ(allocations_of_nodes(structured_model(seed), seed), 0) << "structured " << seed;
  }
  EXPECT_EQ(allocations_of_nodes(partition_problem(6, 3, 6, 1), 1), 0);
}

}  // namespace
}  // namespace loxia::test
