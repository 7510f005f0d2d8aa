#include "support/sparse_models.hpp"

#include "support/builders.hpp"
#include "support/random.hpp"

namespace loxia::test {
namespace {

Model with_limited_binaries(int count, int most) {
  Model model;
  Row limit{.upper = static_cast<double>(most)};
  for (int j = 0; j < count; ++j) limit.terms.push_back({add_integer(model, 0, 1), 1});
  model.add_row(limit);
  return model;
}

}  // namespace

Model sparse_portfolio(int assets, int most, std::uint64_t seed) {
  Random random(seed);
  Model model = with_limited_binaries(assets, most);
  ConeConstraint risk{ConeKind::SecondOrder, {var(add_continuous(model, 0, kInfinity, 1))}};
  // Fewer factors than assets, so that no diagonal can be split off.
  risk.members.resize(assets * 2 / 3);
  Row budget{.lower = 1, .upper = 1};
  for (int z = 0; z < assets; ++z) {
    const int x = add_continuous(model, 0, kInfinity, -random.uniform(0, 4));
    model.add_row({.terms = {{x, 1}, {z, -1}}, .upper = 0});
    budget.terms.push_back({x, 1});
    for (std::size_t k = 1; k < risk.members.size(); ++k)
      risk.members[k].terms.push_back({x, random.normal() / 2});
  }
  model.add_row(budget);
  model.add_cone(risk);
  return model;
}

Model sparse_truss(int bars, int dimension, int most, std::uint64_t seed) {
  Random random(seed);
  Model model = with_limited_binaries(bars, most);
  std::vector<Row> balance(dimension);
  for (Row& row : balance) row.lower = row.upper = random.normal();
  for (int z = 0; z < bars; ++z) {
    const int force = add_continuous(model);
    const int energy = add_continuous(model, 0, kInfinity, random.uniform(1, 5));
    model.add_cone({ConeKind::RotatedSecondOrder, {var(z), var(energy), var(force)}});
    for (Row& row : balance) row.terms.push_back({force, random.normal()});
  }
  for (const Row& row : balance) model.add_row(row);
  return model;
}

}  // namespace loxia::test
