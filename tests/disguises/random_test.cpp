// Models of every family, in the disguises of real input, against the enumeration of the clean
// model.
//
// Each solve that is not right prints one line. If LOXIA_TEST_DUMP names a folder, the disguised
// and the clean model are written there, under the name that the line begins with. If
// LOXIA_TEST_CASE is such a name, only that case runs, and prints its log.

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <cstdio>
#include <cstdlib>
#include <set>

#include "disguises/dump.hpp"
#include "disguises/tally.hpp"
#include "disguises/verdict.hpp"
#include "disguises/wardrobe.hpp"
#include "loxia/error.hpp"
#include "support/epigraph_models.hpp"
#include "support/market_split.hpp"
#include "support/milp_models.hpp"
#include "support/partition_models.hpp"
#include "support/random_models.hpp"
#include "support/seeds.hpp"
#include "support/sizing_models.hpp"
#include "support/sparse_models.hpp"
#include "support/structured_models.hpp"

namespace loxia::test {
namespace {

constexpr int kMixturesPerModel = 18;

struct Family {
  const char* name;
  int seeds;
  Model (*make)(std::uint64_t seed);
};

void PrintTo(const Family& family, std::ostream* out) { *out << family.name; }

template <ConeKind Kind>
Model over_one_cone(std::uint64_t seed) {
  const ConeKind kinds[] = {Kind};
  return random_model(seed, kinds);
}

template <Atom Function>
Model over_one_atom(std::uint64_t seed) {
  return epigraph_model(Function, seed);
}

Model with_one_structure(std::uint64_t seed) {
  const std::vector<std::string_view> names = structure_names();
  return structured_model(names[seed % names.size()], seed);
}

constexpr Family kFamilies[] = {
    {"second_order", 4, over_one_cone<ConeKind::SecondOrder>},
    {"rotated", 4, over_one_cone<ConeKind::RotatedSecondOrder>},
    {"exponential", 4, over_one_cone<ConeKind::Exponential>},
    {"dual_exponential", 3, over_one_cone<ConeKind::DualExponential>},
    {"power", 4, over_one_cone<ConeKind::Power>},
    {"dual_power", 3, over_one_cone<ConeKind::DualPower>},
    {"psd", 4, over_one_cone<ConeKind::Psd>},
    {"all_cones", 8, [](std::uint64_t seed) { return random_model(1000 + seed); }},
    {"binary", 6, binary_model},
    {"one_structure", 37, with_one_structure},
    {"structures", 6, [](std::uint64_t seed) { return structured_model(seed); }},
    {"milp", 6, milp_model},
    {"portfolio", 2, [](std::uint64_t seed) { return sparse_portfolio(5, 2, seed); }},
    {"truss", 2, [](std::uint64_t seed) { return sparse_truss(5, 2, 1 + (seed + 1) % 3, seed); }},
    {"partition", 2,
     [](std::uint64_t seed) { return partition_problem(4, 2 + seed % 2, 3, seed); }},
    {"sizing", 2, [](std::uint64_t seed) { return sizing_model(2, seed); }},
    {"market_split", 2, [](std::uint64_t seed) { return market_split(5, 2, seed); }},
    {"quadratic", 4, over_one_atom<Atom::Quadratic>},
    {"sum_of_squares", 4, over_one_atom<Atom::SumOfSquares>},
    {"norm", 2, over_one_atom<Atom::Norm>},
    {"reciprocals", 2, over_one_atom<Atom::Reciprocals>},
    {"powers", 2, over_one_atom<Atom::Powers>},
    {"exponentials", 2, over_one_atom<Atom::Exponentials>},
    {"geometric_mean", 2, over_one_atom<Atom::GeometricMean>},
    {"log_det", 2, over_one_atom<Atom::LogDet>},
    {"least_eigenvalue", 2, over_one_atom<Atom::LeastEigenvalue>},
};

// The time limit is only a guard: these models need a few dozen nodes.
Options limited_options(const char* method, bool presolve) {
  return {.time_limit = 20,
          .node_limit = 2000,
          .iteration_limit = 500,
          .method = method,
          .presolve = presolve};
}

// The three main methods take turns. One turn in five also gets a solve without presolve or, with
// integers, one by a MILP method.
std::vector<Options> setups_for(int turn, bool integers) {
  const char* const methods[] = {"auto", "oa-tree", "conic-tree", "iterative", "mip-driven"};
  std::vector<Options> setups{limited_options(methods[integers ? turn % 3 : 0], true)};
  if (turn % 5 == 0) {
    const int other = integers ? turn / 5 % 5 : 0;
    setups.push_back(limited_options(methods[other], other >= 3));
  }
  return setups;
}

std::string_view chosen_case() {
  const char* name = std::getenv("LOXIA_TEST_CASE");
  return name == nullptr ? "" : name;
}

Verdict solve_and_judge(const Subject& subject, const Disguised& disguised,
                        const Options& options) {
  Hooks hooks;
  if (!chosen_case().empty())
    hooks.log = [](std::string_view line) { fmt::print(stderr, "{}\n", line); };
  try {
    return judge(subject, disguised, solve(disguised.model, options, hooks));
  } catch (const InputError& error) {
    return {Verdict::Unknown, fmt::format("refused: {}", error.what())};
  }
}

class DisguisedModels : public ::testing::TestWithParam<Family> {
 protected:
  void try_every_outfit(int seed, bool integers) {
    const std::string name =
        fmt::format("{}{}-seed{}", GetParam().name, integers ? "" : "-relaxed", seed);
    if (!chosen_case().empty() && !chosen_case().starts_with(name + "-")) return;
    const Model model = GetParam().make(seed);
    const Subject closed(integers ? model : relaxed(model));
    if (closed.truth.status == Status::NumericalError) {
      ++undecided_;
      return;
    }
    const std::optional<Subject> open = without_loose_bounds(closed);
    std::uint64_t hash = 0;
    for (const char letter : name) hash = Random::mix(hash + letter);

    for (int index = 0; index < kinds_of_disguise() + kMixturesPerModel; ++index) {
      const std::string label = fmt::format("{}-{}", name, index);
      if (!chosen_case().empty() && chosen_case() != label) continue;
      Random random(Random::mix(hash + index));
      Outfit outfit = draw_outfit(index, random);
      const Subject& subject = outfit.infinite_bounds && open ? *open : closed;
      outfit.disguise.exact = subject.fragile;
      const Disguised disguised = apply_disguise(subject.model, outfit.disguise, random);
      if (disguised.model == closed.model) continue;
      for (const Options& options : setups_for(random.integer(0, 74), integers)) {
        const Verdict verdict = solve_and_judge(subject, disguised, options);
        tally_.count(verdict.kind);
        overall_tally().count(verdict.kind);
        if (verdict.kind == Verdict::Right) continue;
        unsettled_.insert(label);
        fmt::print("{} [{}{}] --method {} --presolve {}: {}: {}\n", label, outfit.name,
                   subject.fragile ? ", exact" : "", options.method, options.get("presolve"),
                   verdict.kind == Verdict::Wrong ? "WRONG" : "unknown", verdict.reason);
        std::fflush(stdout);
        dump_model(disguised.model, label);
        dump_model(subject.model, label + "-clean");
      }
    }
  }

  void try_every_seed(bool integers) {
    const int seeds = std::max(1, seed_count(GetParam().seeds));
    for (int seed = 0; seed < seeds; ++seed) try_every_outfit(seed, integers);
    EXPECT_EQ(tally_.wrong, 0) << "of " << tally_.solves();
    // By cases, as one that is too hard is so for both of its solves.
    EXPECT_LE(std::ssize(unsettled_), 1 + tally_.solves() / 100) << "of " << tally_.solves();
    EXPECT_LE(undecided_, (seeds + 8) / 10) << "clean models without a truth, of " << seeds;
  }

 private:
  Tally tally_;
  std::set<std::string> unsettled_;
  int undecided_ = 0;
};

TEST_P(DisguisedModels, AreNeverWrong) { try_every_seed(true); }

TEST_P(DisguisedModels, HaveRelaxationsThatAreNeverWrong) { try_every_seed(false); }

INSTANTIATE_TEST_SUITE_P(Families, DisguisedModels, ::testing::ValuesIn(kFamilies),
                         [](const auto& family) { return std::string(family.param.name); });

}  // namespace
}  // namespace loxia::test
