#include <gtest/gtest.h>

#include <algorithm>

#include "loxia/solve.hpp"
#include "model/standard_form.hpp"
#include "support/enumeration.hpp"
#include "support/random.hpp"
#include "support/seeds.hpp"
#include "support/sketch.hpp"
#include "tree/symmetry/orbits.hpp"

namespace loxia::test {
namespace {

std::vector<int> orbit_in(const Model& model, int column, std::vector<BoundChange> kept = {}) {
  std::int64_t work = 0;
  const Stop stop;
  Orbits orbits(StandardForm(model).problem(), work);
  orbits.keep(kept);
  std::vector<int> orbit = orbits.orbit_of(column, {stop, work, Options::kUnlimited});
  std::ranges::sort(orbit);
  return orbit;
}

std::vector<Affine> add_binaries(Sketch& sketch, int count) {
  std::vector<Affine> binaries;
  binaries.reserve(count);
  for (int k = 0; k < count; ++k) binaries.push_back(sketch.binary(1));
  return binaries;
}

Model covers_of_rings(const std::vector<int>& lengths) {
  Sketch sketch;
  for (const int length : lengths) {
    const std::vector<Affine> x = add_binaries(sketch, length);
    for (int k = 0; k < length; ++k) sketch.at_least(x[k] + x[(k + 1) % length], 1);
  }
  return sketch.model;
}

using Columns = std::vector<int>;

TEST(Orbits, TellApartWhatRefinementCannot) {
  const Model model = covers_of_rings({3, 3, 6});
  EXPECT_EQ(orbit_in(model, 0), (Columns{0, 1, 2, 3, 4, 5}));
  EXPECT_EQ(orbit_in(model, 7), (Columns{6, 7, 8, 9, 10, 11}));
}

TEST(Orbits, KeepTheBranchings) {
  const Model model = covers_of_rings({6});
  EXPECT_EQ(orbit_in(model, 1, {{0, false, 1}}), (Columns{1, 5}));
  EXPECT_EQ(orbit_in(model, 1, {{0, true, 0}, {3, true, 0}}), (Columns{1, 2, 4, 5}));
  EXPECT_EQ(orbit_in(model, 1, {{0, true, 0}, {3, false, 1}}), (Columns{1, 5}));
}

TEST(Orbits, NeedTheSameNumbersToTheLastBit) {
  Sketch sketch;
  const std::vector<Affine> x = add_binaries(sketch, 3);
  sketch.at_least(x[0] + x[1] + (1 + 0x1p-52) * x[2], 1);
  EXPECT_EQ(orbit_in(sketch.model, 0), (Columns{0, 1}));
  sketch.model.set_bounds(1, 0, 2);
  EXPECT_EQ(orbit_in(sketch.model, 0), (Columns{0}));
}

TEST(Orbits, MoveOnlyTheMembersThatAConeTreatsAlike) {
  const auto orbit_through = [](ConeKind kind, int size, int column) {
    Sketch sketch;
    sketch.cone(kind, add_binaries(sketch, size));
    return orbit_in(sketch.model, column);
  };
  EXPECT_EQ(orbit_through(ConeKind::SecondOrder, 4, 1), (Columns{1, 2, 3}));
  EXPECT_EQ(orbit_through(ConeKind::RotatedSecondOrder, 4, 1), (Columns{0, 1}));
  EXPECT_EQ(orbit_through(ConeKind::Exponential, 3, 1), (Columns{1}));
  EXPECT_EQ(orbit_through(ConeKind::Psd, 6, 0), (Columns{0, 2, 5}));
  EXPECT_EQ(orbit_through(ConeKind::Psd, 6, 1), (Columns{1, 3, 4}));
}

// Random rows and cones, each with all its images under a random permutation of the integers. Every
// third model has one row more, which breaks some of the symmetry.
Model symmetric_model(int seed) {
  Random random(seed);
  const int count = seed % 2 == 0 ? 8 : 6;
  std::vector<int> image(count);
  for (int j = 0; j < count; ++j) {
    image[j] = j;
    std::swap(image[j], image[random.integer(0, j)]);
  }
  Sketch sketch;
  std::vector<Affine> x;
  x.reserve(count);
  for (int j = 0; j < count; ++j) x.push_back(sketch.integer(0, seed % 2 == 0 ? 1 : 2, -1));
  for (int kind = 0; kind < 3; ++kind) {
    std::vector<int> first(3);
    for (int& j : first) j = random.integer(0, count - 1);
    const double a = random.integer(1, 4);
    const double b = random.integer(-1, 3);
    const double limit = random.uniform(2, 6);
    std::vector<int> at = first;
    do {
      if (kind == 0 && seed % 4 < 2) {
        sketch.cone(ConeKind::SecondOrder, {limit - x[at[0]], a * x[at[1]], b * x[at[2]]});
      } else {
        sketch.at_most(a * x[at[0]] + b * x[at[1]] + 2 * x[at[2]], limit);
      }
      for (int& j : at) j = image[j];
    } while (at != first);
  }
  if (seed % 3 == 0) sketch.at_most(x[0] + 2 * x[1], 2.5);
  return sketch.model;
}

TEST(OrbitalBranching, AgreesWithEnumeration) {
  // Without heuristics, a point that is cut off stays lost. Without cuts, there is a tree.
  const std::string disabled =
      "rounding,diving,conic-diving,feasibility-pump,reweighting,local-search,learning-search,"
      "fewest-locks,exchange,rens,rins,adaptive-neighbourhoods,strong-branching,implied-bounds,"
      "cliques,mir,"
      "knapsack-covers,zero-half,gomory";
  const int count = seed_count(150);
  int used = 0;
  for (int seed = 0; seed < count; ++seed) {
    const Model model = symmetric_model(seed);
    const Enumeration truth = enumerate(model);
    for (const char* method : {"oa-tree", "conic-tree"}) {
      const Result result =
          solve(model, {.method = method, .presolve = false, .disable = disabled});
      EXPECT_TRUE(agrees(model, result, truth)) << seed << ' ' << method;
      used += static_cast<int>(std::ranges::count_if(result.statistics, [](const Statistic& row) {
        return row.name == "symmetry" && row.successes > 0;
      }));
    }
  }
  EXPECT_GE(used, count / 4);
}

// Jobs go to identical machines, for the least norm of the loads.
Model balanced_machines() {
  Random random(1);
  Sketch sketch;
  std::vector<Affine> members(5);
  members[0] = sketch.continuous(0, kInfinity, 1);
  for (int job = 0; job < 8; ++job) {
    const double length = random.uniform(1, 9);
    Affine placed;
    for (Affine& load : std::span(members).subspan(1)) {
      const Affine here = sketch.binary();
      load = load + length * here;
      placed = placed + here;
    }
    sketch.equal(placed, 1);
  }
  sketch.cone(ConeKind::SecondOrder, members);
  return sketch.model;
}

TEST(OrbitalBranching, ShrinksTheTreeOfIdenticalMachines) {
  const Result with = solve(balanced_machines(), {.presolve = false});
  const Result without = solve(balanced_machines(), {.presolve = false, .disable = "symmetry"});
  EXPECT_NEAR(with.objective.value(), without.objective.value(), 1e-3);
  EXPECT_LT(3 * with.nodes, without.nodes);
}

}  // namespace
}  // namespace loxia::test
