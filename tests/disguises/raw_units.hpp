#pragma once

#include <cmath>
#include <cstdint>

#include "support/disguise.hpp"

namespace loxia::test {

/// Columns, rows and cones in units from 1e-6 to 1e6, and the objective in one from 1e-9 to 1e9.
/// The factors are powers of two, so the truth is that of the clean model to the last bit.
inline Disguised in_raw_units(const Model& model, std::uint64_t seed, double origins = 0) {
  Random random(seed);
  const Units wide{.spread = 1e6};
  return apply_disguise(model,
                        {.negate = seed % 2 == 1,
                         .column_units = wide,
                         .row_units = wide,
                         .cone_units = wide,
                         .objective_unit = std::ldexp(1, random.integer(-30, 30)),
                         .origins = origins,
                         .exact = true},
                        random);
}

}  // namespace loxia::test
