#include "tree/symmetry/orbital_branching.hpp"

#include <algorithm>

#include "support/long_work.hpp"

namespace loxia {
namespace {

// Its share of the search's work lies between these, by how many calls find an orbit.
constexpr double kLeastSymmetryShare = 0.005;
constexpr double kMostSymmetryShare = 0.3;
constexpr double kFreeSymmetryWork = 1e7;

}  // namespace

OrbitalBranching::OrbitalBranching(const Problem& problem, const TechniqueContext& solve)
    : problem_(problem),
      solve_(solve),
      counter_(solve.statistics.counter("branching", name_of(Technique::Symmetry))),
      start_work_(solve.work) {}

OrbitalBranching::Twins OrbitalBranching::twins_of(int column,
                                                   std::span<const BoundChange> branchings,
                                                   const Domain& domain) {
  const std::int64_t before = solve_.work;
  const double share =
      std::clamp((1.0 + successes_) / (1.0 + calls_), kLeastSymmetryShare, kMostSymmetryShare);
  const auto allowed = static_cast<std::int64_t>(kFreeSymmetryWork +
                                                 share * static_cast<double>(before - start_work_));
  if (own_work_ > allowed) return {};
  const Timed timed(counter_);
  if (!orbits_ && !run_within(solve_.stop, 0, [&] { orbits_.emplace(problem_, solve_.work); }))
    return {};
  Orbits& orbits = *orbits_;
  orbits.keep(branchings);

  Twins twins;
  twins.is_rigid = std::ranges::none_of(
      domain.integers(), [&](int j) { return !domain.is_fixed(j) && orbits.may_move(j); });
  // Half an orbit would break the symmetry for the nodes below, so a call may overdraw.
  twins.columns = orbits.orbit_of(column, {solve_.stop, solve_.work, solve_.work + allowed});
  std::erase(twins.columns, column);
  ++calls_;
  successes_ += twins.columns.empty() ? 0 : 1;
  counter_.successes += std::ssize(twins.columns);
  own_work_ += solve_.work - before;
  return twins;
}

}  // namespace loxia
