#include "disguises/wardrobe.hpp"

#include <cmath>
#include <iterator>
#include <string_view>

namespace loxia::test {
namespace {

constexpr double kDecades = 9;

// Factors from 1e-9 to 1e9: all alike, all different, or between the two.
Units draw_units(Random& random) {
  const int shape = random.integer(0, 2);
  const double spread = shape == 0 ? 0 : shape == 1 ? kDecades : random.uniform(0, kDecades);
  return {std::pow(10, (kDecades - spread) * random.uniform(-1, 1)), std::pow(10, spread)};
}

template <Units Disguise::*Field>
void set_units(Outfit& outfit, Random& random) {
  outfit.disguise.*Field = draw_units(random);
}

template <bool Disguise::*Field>
void switch_on(Outfit& outfit, Random& /*random*/) {
  outfit.disguise.*Field = true;
}

// A symmetry and the cone's own units share the range between them.
void set_symmetries(Outfit& outfit, Random& /*random*/) {
  Units& units = outfit.disguise.cone_units;
  units = {std::sqrt(units.centre), std::sqrt(units.spread)};
  const double taken = std::abs(std::log10(units.centre)) + std::log10(units.spread);
  outfit.disguise.cone_symmetries = std::pow(10, kDecades - taken);
}

void set_objective_unit(Outfit& outfit, Random& random) {
  outfit.disguise.objective_unit = std::pow(10, random.uniform(-kDecades, kDecades));
}

void set_origins(Outfit& outfit, Random& random) {
  outfit.disguise.origins =
      std::pow(10, random.chance(0.3) ? kDecades : random.uniform(2, kDecades));
}

struct Garment {
  std::string_view name;
  void (*put_on)(Outfit&, Random&);
};

constexpr Garment kGarments[] = {
    {"columns", set_units<&Disguise::column_units>},
    {"rows", set_units<&Disguise::row_units>},
    {"cones", set_units<&Disguise::cone_units>},
    {"symmetries", set_symmetries},
    {"objective", set_objective_unit},
    {"origins", set_origins},
    {"round-off-entries", switch_on<&Disguise::round_off_entries>},
    {"round-off-rows", switch_on<&Disguise::round_off_rows>},
    {"repeated-equations", switch_on<&Disguise::repeat_equations>},
    {"dependent-equations", switch_on<&Disguise::dependent_equations>},
    {"rotated-as-norms", switch_on<&Disguise::rotated_as_norms>},
    {"bounds-as-rows", switch_on<&Disguise::bounds_as_rows>},
    {"named-members", switch_on<&Disguise::named_members>},
    {"symmetry-equations", switch_on<&Disguise::symmetry_equations>},
    {"infinite-bounds", [](Outfit& outfit, Random&) { outfit.infinite_bounds = true; }},
};

}  // namespace

int kinds_of_disguise() { return static_cast<int>(std::size(kGarments)); }

Outfit draw_outfit(int index, Random& random) {
  Outfit outfit;
  const auto wear = [&](const Garment& garment) {
    outfit.name += outfit.name.empty() ? "" : "+";
    outfit.name += garment.name;
    garment.put_on(outfit, random);
  };
  if (index < kinds_of_disguise()) {
    wear(kGarments[index]);
    return outfit;
  }
  const double share = random.uniform(0.15, 0.5);
  while (outfit.name.empty()) {
    for (const Garment& garment : kGarments) {
      if (random.chance(share)) wear(garment);
    }
  }
  outfit.disguise.permute = true;
  outfit.disguise.negate = random.chance(0.5);
  return outfit;
}

}  // namespace loxia::test
